"""The `irpsim` command. Each package defines its own commands; only this module reaches up to them."""

import gc
import sys
from importlib import import_module
from typing import Any

import click

from irpsim import InputError, __version__
from irpsim.terminal import UNUSABLE, say

# A command's module is imported only when it runs, so `check` never waits for Numba or Polars.
_COMMANDS = {
    "demo": ("reports.commands", "Solve, check and report a bundled instance."),
    "check": ("checker.commands", "Judge programs by replaying them."),
    "replay": ("checker.commands", "Tell what happens in a program, hour by hour."),
    "solve": ("solver.commands", "Search for the program with the least logistic ratio."),
    "report": ("reports.commands", "Write tables and a page that show what holds, breaks and is tight."),
    "stress": ("checker.commands", "Replay a program under random demand and travel times."),
    "bench": ("reports.commands", "Run a campaign of instances, seeds and methods."),
    "convert": ("irpsim.commands", "Write a program or an instance in another format."),
    "instances": ("instances.commands", "List, add, show and generate instances."),
    "audit": ("solver.commands", "Replay the bundle that an audit mismatch saved."),
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        return getattr(import_module(_COMMANDS[name][0]), f"{name}_command") if name in _COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in _COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            say(f"error: {error}")
            ctx.exit(UNUSABLE)
        except KeyboardInterrupt:
            say("interrupted")
            ctx.exit(130)


class _LazyReports:
    """Stands for the `reports` package in commands of the packages below it."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module("reports"), name)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "obj": _LazyReports()})
@click.version_option(__version__, prog_name="irpsim")
def irpsim() -> None:
    """Check, solve and report on the inventory routing problem of the ROADEF/EURO 2016 challenge.

    INSTANCE is a file or a name from `irpsim instances list`. Exit status: 0 valid or done, 1 invalid or no
    valid program found, 2 unusable input or call, 3 evaluator and simulator disagree.
    """


def main() -> None:
    gc.set_threshold(100_000)  # reading and replaying make many objects and next to no garbage
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show is no error
    try:
        irpsim(prog_name="irpsim")
    finally:
        gc.freeze()  # spares the exit a last collection
