"""`irpsim report`, `demo` and `bench`."""

import sys
from pathlib import Path
from typing import Any

import click

from checker import check
from checker.printing import print_verdict
from checker.ranking import program_files
from instances import load
from instances.library import locate
from irpsim import files, read_instance, read_program
from irpsim.phrases import count
from irpsim.terminal import (
    DISAGREEMENT,
    INVALID,
    VALID,
    Amount,
    json_option,
    print_json,
    print_table,
    say,
    strict_option,
    workers_option,
)
from reports import campaign_tables, write_campaign_report, write_report
from reports.campaign_report import runs_table
from reports.output import save_tables


@click.command("report")
@click.argument("name", metavar="INSTANCE")
@click.argument("paths", metavar="PROGRAM...", nargs=-1, required=True)
@click.option("-o", "--out", required=True, metavar="DIR")
@strict_option
def report_command(name: str, paths: tuple[str, ...], out: str, strict: bool) -> None:
    """Write tables and a page that show what holds, what breaks and what is tight.

    Several programs are compared side by side. Invalid ones are reported like any other.
    """
    instance_file = locate(name)
    instance = read_instance(instance_file)
    programs = [read_program(path) for path in program_files(paths, instance_file)]
    click.echo(write_report(instance, programs, out, strict=strict))


@click.command("demo")
@click.option("-o", "--out", default="irpsim-demo", show_default=True, metavar="DIR")
@click.option("--time-limit", type=Amount(positive=True), default=5.0, show_default=True, metavar="S")
def demo_command(out: str, time_limit: float) -> None:
    """Solve, check and report a bundled instance."""
    from solver.commands import solve_in_terminal

    instance, path = load("demo"), Path(out, "program.xml")
    say(f"solving the bundled instance `demo` ({len(instance.customers)} customers) for {time_limit:g} s")
    result = solve_in_terminal(instance, path, time_limit=time_limit)
    verdict = check(instance, read_program(result.path or path))
    print_verdict(verdict)
    click.echo(f"\nprogram: {result.path}")
    click.echo(f"report: {write_report(instance, verdict, out, search=result).resolve()}")
    sys.exit(VALID if verdict.valid else INVALID)


@click.command("bench")
@click.argument("names", metavar="INSTANCE...", nargs=-1, required=True)
@click.option(
    "-o", "--out", required=True, metavar="DIR", help="The campaign's folder. The same command resumes it."
)
@click.option(
    "--seeds", type=click.IntRange(min=1), default=1, show_default=True, help="Run seeds 1 to this."
)
@click.option("--time-limit", type=Amount(positive=True), metavar="S", help="Seconds a run.  [default: 60]")
@click.option("--iterations", type=click.IntRange(min=1), metavar="N", help="Moves a run.")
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
    """Run instances x seeds x methods, one core a run, and summarise them beside the published values.

    --workers is the number of runs at a time.
    """
    from solver import run_campaign
    from solver.campaign_folder import CampaignFolder

    files.require_writable(Path(out, "runs.parquet"))
    instances, finished = [load(name) for name in names], CampaignFolder(out).runs()

    def on_run(run: dict[str, Any], done: int, total: int) -> None:
        outcome = f"{run['logistic_ratio']:.6f}" if run["valid"] else run.get("error") or "no valid program"
        say(f"[{done}/{total}] {run['instance']} {run['method']} seed {run['seed']}: {outcome}")
        finished[:] = [*(earlier for earlier in finished if earlier["key"] != run["key"]), run]
        save_tables({"runs": runs_table(finished)}, out)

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
