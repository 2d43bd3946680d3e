"""`irpsim bench`."""

import sys
from typing import Any

import click

from instances import load
from irpsim.cli.options import (
    Amount,
    json_option,
    workers_option,
)
from irpsim.cli.terminal import DISAGREEMENT, INVALID, VALID, print_json, print_table, say
from irpsim.text.amounts import count
from reports import campaign_tables, write_campaign_report
from reports.campaign_report import runs_table
from reports.output import save_tables
from reports.ownership import require_folder
from solver import run_campaign
from solver.campaigns.folder import CampaignFolder


@click.command("bench")
@click.argument("names", metavar="INSTANCE...", nargs=-1, required=True)
@click.option(
    "-o", "--out", required=True, metavar="DIR", help="The campaign's folder. The same command resumes it."
)
@click.option(
    "--seeds", type=click.IntRange(min=1), default=1, show_default=True, help="Run seeds 1 to this."
)
@click.option("--time-limit", type=Amount(positive=True), metavar="S", help="Seconds per run.  [default: 60]")
@click.option("--iterations", type=click.IntRange(min=1), metavar="N", help="Moves per run.")
@click.option(
    "--method",
    "methods",
    type=click.Choice(["ils", "paper"]),
    multiple=True,
    default=["ils"],
    show_default=True,
    help="Can be repeated.",
)
@workers_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler, not in local processes.")
@json_option
def bench_command(names: tuple[str, ...], out: str, seeds: int, as_json: bool, **options: Any) -> None:
    """Run instances x seeds x methods, one core per run, and summarise them beside the published values.

    --workers is the number of runs at a time.
    """

    require_folder(out, "campaign")
    instances, finished = [load(name) for name in names], CampaignFolder(out).runs()

    def on_run(run: dict[str, Any], done: int, total: int) -> None:
        outcome = f"{run['logistic_ratio']:.6f}" if run["valid"] else run.get("error") or "no valid program"
        say(f"[{done}/{total}] {run['instance']} {run['method']} seed {run['seed']}: {outcome}")
        finished[:] = [*(earlier for earlier in finished if earlier["key"] != run["key"]), run]
        save_tables({"runs": runs_table(finished)}, out, may_fail=True)

    runs = run_campaign(instances, out, seeds=range(1, seeds + 1), on_run=on_run, on_notice=say, **options)
    page, summary = write_campaign_report(out), campaign_tables(out)["summary"]
    if as_json:
        print_json({"runs": len(runs), "report": str(page), "summary": summary.to_dicts()})
    else:
        columns = (
            "instance",
            "method",
            "runs",
            "valid",
            "best",
            "mean",
            "std",
            "best_published",
            "gap_percent",
        )
        rows = [[_cell(name, row[name]) for name in columns] for row in summary.iter_rows(named=True)]
        print_table([name.replace("_", " ") for name in columns], rows, left=(0, 1))
        click.echo(f"\n{count(len(runs), 'run')}; report: {page}")
    statuses = {run["status"] for run in runs}
    sys.exit(DISAGREEMENT if "mismatch" in statuses else VALID if statuses == {"valid"} else INVALID)


def _cell(column: str, value: object) -> str:
    if isinstance(value, float):
        return f"{value:+.2f}" if column == "gap_percent" else f"{value:.6f}"
    return "" if value is None else str(value)
