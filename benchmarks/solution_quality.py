"""The solver's ratios on sets A and B beside the published ones, from a campaign that can be resumed."""

import argparse
import json
import os
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from measuring import print_markdown

from instances import catalogue, load
from instances.library import locate
from irpsim.cli.terminal import say
from irpsim.system.files import write_atomically
from reports import write_campaign_report
from solver import run_campaign

Run = dict[str, Any]
SECOND_CHANCE_SECONDS = 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("instances", nargs="*", default=[name for name in catalogue() if name[0] == "V"])
    parser.add_argument("--method", choices=["ils", "paper"], default="ils")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument(
        "--second-chance",
        action="store_true",
        help="300 s on two workers, where ours is above the best published",
    )
    parser.add_argument(
        "--rival",
        metavar="COMMAND",
        help="another solver, run at once on another core; it gets {instance}, {seconds} and {seed}, "
        "and prints JSON with logistic_ratio and flow_evaluations_per_s",
    )
    options = parser.parse_args()

    def campaign(names: list[str], folder: Path = options.folder, **changes: Any) -> list[Run]:
        settings = {"methods": [options.method], "time_limit": options.time_limit, **changes}
        return run_campaign(
            list(map(load, names)), folder, on_run=lambda run, *_: say(run["key"]), **settings
        )

    for name in options.instances if options.rival else ():
        with rival_beside(options.rival, name, options.time_limit, options.folder):
            campaign([name], workers=1)
    runs = campaign(options.instances)
    write_campaign_report(options.folder)
    print_runs(runs, "paper_ils" if options.method == "paper" else None)
    if options.rival:
        print_rivalry(runs, options.folder)
    behind = [run["official"] for run in runs if not run["valid"] or gap(run) > 0]
    if options.second_chance and behind:
        print_runs(
            campaign(
                behind, options.folder / "second-chance", time_limit=SECOND_CHANCE_SECONDS, run_workers=2
            ),
            None,
        )


@contextmanager
def rival_beside(template: str, name: str, seconds: float, folder: Path) -> Iterator[None]:
    saved, cores = folder / "rival" / f"{name}.json", sorted(os.sched_getaffinity(0))
    if saved.exists():
        yield
        return
    command = [part.format(instance=locate(name), seconds=seconds, seed=1) for part in shlex.split(template)]
    os.sched_setaffinity(0, cores[1:2])  # each side inherits one core
    with subprocess.Popen(command, stdout=subprocess.PIPE) as rival:
        os.sched_setaffinity(0, cores[:1])
        yield
        write_atomically(saved, rival.communicate()[0])
    os.sched_setaffinity(0, cores)


def gap(run: Run) -> float:
    return catalogue()[run["official"]].gap(run["logistic_ratio"])


def print_runs(runs: list[Run], reference: str | None) -> None:
    valid = [run for run in runs if run["valid"]]
    rows, quotients = [], []
    for run in valid:
        official = catalogue()[run["official"]]
        published = official.published[reference] if reference else official.best_published
        quotients.append(round(run["logistic_ratio"], 6) / published)
        ratios = f"{run['logistic_ratio']:.6f}" + " †" * run["repaired"], f"{published:.6f}"
        rows.append((official.name, *ratios, f"{quotients[-1] - 1:+.2%}", f"{flow_rate(run):,.0f}"))
    print_markdown(("Instance", "Ours", reference or "Best published", "Gap", "Flow evaluations/s"), rows)
    mismatches = sum(run["status"] == "mismatch" for run in runs)
    in_audits = max(run["audit_seconds"] / run["search_seconds"] for run in valid)
    print(f"\nvalid: {len(valid)} of {len(runs)}")
    print(f"geometric mean of ours over published: {geometric_mean(quotients):.4f}")
    print(f"repaired constructions (†): {sum(run['repaired'] for run in valid)}")
    print(f"audits: {sum(run['audits'] for run in valid)}; mismatches: {mismatches}")
    print(f"largest share of time in audits: {in_audits:.2%}")
    print(f"hardware: {valid[0]['hardware']}\n")


def flow_rate(run: Run) -> float:
    return float(run["flow_evaluations"] / run["search_seconds"])


def print_rivalry(runs: list[Run], folder: Path) -> None:
    rows, quotients = [], []
    for run in runs:
        rival = json.loads((folder / "rival" / f"{run['official']}.json").read_text())
        if run["valid"] and rival["logistic_ratio"]:
            quotients.append(round(run["logistic_ratio"], 6) / rival["logistic_ratio"])
            pace = flow_rate(run) / rival["flow_evaluations_per_s"]
            rows.append(
                (run["official"], f"{rival['logistic_ratio']:.6f}", f"{quotients[-1]:.4f}", f"{pace:.2f}")
            )
    print_markdown(("Instance", "Rival", "Our ratio over it", "Our flow evaluations over its"), rows)
    print(f"\ngeometric mean over {len(rows)} instances: {geometric_mean(quotients):.4f}\n")


if __name__ == "__main__":
    main()
