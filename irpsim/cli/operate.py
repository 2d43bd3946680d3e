"""`irpsim operate`."""

from typing import Any

import click

from instances import load
from irpsim import read_program
from irpsim.cli.options import Amount, json_option, noise_options, seed_option, workers_option
from irpsim.cli.terminal import print_json, print_table, say
from irpsim.errors import suggestion
from irpsim.text.amounts import count
from irpsim.text.wording import Wording
from solver.operation.outcome import STATIC, OperationResult
from solver.operation.running import operate
from solver.operation.ways import name_of
from solver.planning import searching
from solver.planning.planner_file import PlannerFile
from solver.planning.reorder_point import reorder_point
from solver.planning.searching import SearchPlanner
from solver.planning.situation import Planner

_SHOWN_BAD_ANSWERS = 3


@click.command("operate")
@click.argument("name", metavar="INSTANCE")
@click.option("--runs", type=click.IntRange(min=1), default=10, show_default=True)
@noise_options
@click.option(
    "--every",
    type=Amount(positive=True),
    default=24,
    show_default=True,
    metavar="HOURS",
    help="Between re-plans.",
)
@click.option(
    "--look-ahead",
    type=Amount(positive=True),
    default=21,
    show_default=True,
    metavar="DAYS",
    help="Of a re-plan.",
)
@click.option(
    "--order-notice",
    type=Amount(),
    metavar="HOURS",
    help="How long before its window an order is placed.  [default: all are known]",
)
@click.option(
    "--top-up/--no-top-up",
    default=True,
    show_default=True,
    help="Drivers fill tanks with what the trip does not need.",
)
@click.option(
    "--planner",
    default="ils",
    show_default=True,
    metavar="WAY",
    help="ils, cautious, reorder-point or FILE.py:FUNCTION.",
)
@click.option(
    "--compare", multiple=True, metavar="WAY", help="Another planner for the same weeks. Can be repeated."
)
@click.option(
    "--iterations",
    type=click.IntRange(min=1),
    default=searching.ITERATIONS,
    show_default=True,
    metavar="N",
    help="Moves per re-plan.",
)
@click.option(
    "--margin",
    type=Amount(),
    default=searching.MARGIN,
    show_default=True,
    metavar="HOURS",
    help="Of consumption, above each safety level.",
)
@click.option(
    "--buffer",
    type=click.IntRange(min=0),
    default=searching.BUFFER,
    show_default=True,
    metavar="MINUTES",
    help="Of delay that each shift can absorb.",
)
@click.option(
    "--start",
    metavar="PROGRAM",
    help="The single plan to begin from and compare with.  [default: solved first]",
)
@seed_option
@workers_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler, not in local processes.")
@click.option(
    "-o", "--out", metavar="DIR", help="Save the runs, tables and a page there. The same command resumes."
)
@json_option
def operate_command(
    name: str,
    planner: str,
    compare: tuple[str, ...],
    start: str | None,
    out: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Simulate the fleet under random demand and travel times, with a dispatcher who re-plans every day."""
    instance = load(name)
    ours = SearchPlanner(options["iterations"], options["margin"], options["buffer"])
    others = [_planner(way, ours, "--compare") for way in compare]
    if len(set(map(name_of, others))) < len(others):
        raise click.BadParameter("two planners have the same name", param_hint="--compare")
    if out:
        from reports.ownership import require_folder

        require_folder(out, "operation")

    def on_run(run: dict[str, Any], done: int, total: int) -> None:
        if run["way"] != STATIC:
            say(
                f"[{done}/{total}] {run['way']} run {run['run']}: ratio {run['logistic_ratio']:.6f}, "
                f"{sum(run['hours_dry']):.1f} h dry"
            )

    result = operate(
        instance,
        _planner(planner, ours, "--planner"),
        compare={name_of(other): other for other in others},
        start=read_program(start, instance) if start else None,
        folder=out,
        on_run=on_run,
        on_notice=say,
        **options,
    )
    _tell_bad_answers(result)
    print_json(result.as_dict()) if as_json else _print_result(result)
    if out:
        from reports import write_operation_report

        say(f"report: {write_operation_report(result, out)}")


def _planner(way: str, ours: SearchPlanner, option: str) -> Planner:
    known: dict[str, Planner] = {"ils": ours, "cautious": ours.cautious(), "reorder-point": reorder_point}
    path, _, function = way.rpartition(":")
    if way not in known and not path:
        raise click.BadParameter(
            f"{way!r} is not {', '.join(known)} or FILE.py:FUNCTION{suggestion(way, known)}",
            param_hint=option,
        )
    return known.get(way) or PlannerFile.read(path, function)


def _tell_bad_answers(result: OperationResult) -> None:
    words = Wording(result.instance)
    for way in result.records:
        if answers := result.bad_answers(way):
            say(f"warning: {way} gave {count(len(answers), 'bad answer')}, and the last good plan went on")
        for answer in answers[:_SHOWN_BAD_ANSWERS]:
            say(f"  run {answer['run']}, {words.moment(answer['time'])}: {answer['fault']}")


def _print_result(result: OperationResult) -> None:
    settings = result.settings
    click.echo(
        f"{result.instance.name}: {count(result.runs, 'run')}, "
        f"re-planned every {settings['every']:g} h, with demand noise "
        f"{settings['demand_noise']:g} and travel noise {settings['travel_noise']:g}\n"
        f"One plan for the whole horizon has the ratio {result.planned_ratio:.6f}; "
        f"'{STATIC}' drives it unchanged.\n"
    )
    header, *rows = result.summary()
    print_table(["mean per run", *header[1:]], rows)
    click.echo()
    header, *rows = result.comparison()
    print_table(["paired, with 95% interval", *header[1:]], rows)
