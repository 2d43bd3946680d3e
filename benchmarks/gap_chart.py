"""The gap to the best published ratios against time, from runs that `side_by_side.py --save` kept.

Each file is named after its time limit, like 10.json. The longest one is also printed as a table.
"""

import argparse
import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from statistics import geometric_mean
from urllib.parse import unquote

import plotly.graph_objects as go
from measuring import LEFT_OUT, print_markdown
from playwright.sync_api import sync_playwright
from plotly.subplots import make_subplots

from instances import catalogue
from irpsim.system.files import write_atomically

# A label, and the seconds that the source gives for one run
PUBLISHED = {
    "paper_ils": ("Paper", 1800),
    "challenge_best": ("Challenge", 1800),
    "mfsr": ("MFSR", 1800),
    "hss": ("HSS", 1800),
    "hexaly": ("Hexaly", 1800),
    "snider_2026": ("Snider", 1800),
}
SETS = {"A": ("V_", "#e6a23c"), "B": ("V2", "#2f6fb3")}


def mean_gap(ratios: Mapping[str, float]) -> float:
    return 100 * (
        geometric_mean(1 + catalogue()[name].gap(ratio) / 100 for name, ratio in ratios.items()) - 1
    )


def chart(runs: Mapping[float, Mapping[str, float]]) -> go.Figure:

    figure = make_subplots(1, 2, subplot_titles=[f"Set {name}" for name in SETS])
    for column, (prefix, colour) in enumerate(SETS.values(), start=1):
        names = [name for name in runs[max(runs)] if name.startswith(prefix)]
        gaps = [mean_gap({name: ratios[name] for name in names}) for ratios in runs.values()]
        labels = [""] * (len(gaps) - 1) + ["irpsim"]
        figure.add_scatter(
            x=list(runs),
            y=gaps,
            text=labels,
            mode="lines+markers+text",
            textposition="middle right",
            line_color=colour,
            row=1,
            col=column,
        )
        sources = [
            source for source in PUBLISHED if all(source in catalogue()[name].published for name in names)
        ]
        figure.add_scatter(
            x=[PUBLISHED[source][1] for source in sources],
            y=[mean_gap({name: catalogue()[name].published[source] for name in names}) for source in sources],
            text=[PUBLISHED[source][0] for source in sources],
            mode="markers+text",
            textposition=["middle left" if n % 2 else "middle right" for n in range(len(sources))],
            marker_color="#6b7785",
            row=1,
            col=column,
        )
    figure.update_xaxes(type="log", range=(0, 4), tickvals=[2, 10, 60, 300, 1800], title="seconds")
    figure.update_yaxes(ticksuffix="%", zerolinecolor="#6b7785")
    figure.update_layout(
        template="plotly_white",
        showlegend=False,
        yaxis_title="gap to the best published",
        margin={"t": 30, "r": 10, "b": 50},
    )
    return figure


def as_svg(figure: go.Figure) -> str:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_content(figure.to_html(div_id="chart"))
        address = page.evaluate("Plotly.toImage('chart', {format: 'svg', width: 880, height: 400})")
    return unquote(address.partition(",")[2])


def table_row(name: str, ratio: float) -> list[str]:
    official = catalogue()[name]
    values = [official.published.get(source) for source in PUBLISHED]
    cells = [
        "" if v is None else f"**{v:.6f}**" if v == official.best_published else f"{v:.6f}" for v in values
    ]
    return [name + " ‡" * (name in LEFT_OUT), f"{ratio:.6f}", f"{official.gap(ratio):+.2f}%", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("-o", "--out", type=Path, required=True, help="an SVG file")
    options = parser.parse_args()
    runs = {}
    for path in sorted(options.files, key=lambda path: float(path.stem)):
        saved = json.loads(path.read_text())
        if invalid := [name for name, run in saved.items() if not run["valid"]]:
            parser.error(f"{path}: no mean can be drawn, since {', '.join(invalid)} had no valid program")
        runs[float(path.stem)] = {name: run["logistic_ratio"] for name, run in saved.items()}
    write_atomically(options.out, as_svg(chart(runs)))
    header = ("Instance", "irpsim", "Gap", *(label for label, _ in PUBLISHED.values()))
    print_markdown(header, (table_row(name, ratio) for name, ratio in runs[max(runs)].items()))
    print()
    print_markdown(
        ("Seconds", "All", "Left out of tuning (‡)", "At or below the best published"),
        (
            (
                f"{seconds:g}",
                f"{mean_gap(ratios):+.2f}%",
                f"{mean_gap({name: ratios[name] for name in LEFT_OUT}):+.2f}%",
                sum(catalogue()[name].gap(ratio) <= 0 for name, ratio in ratios.items()),
            )
            for seconds, ratios in runs.items()
        ),
    )


if __name__ == "__main__":
    main()
