"""The `irpsim` command: all parsing of options and all printing. No library imports this package.

Each command is the function `<name>_command` in the module of its name; start with `check.py`. What commands
share is in `options`, `terminal`, `trouble`, `verdicts`, `ranking` and `progress`.
"""

import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from irpsim import __version__
from irpsim.cli.options import CommandGroup
from irpsim.cli.trouble import handling_trouble

# A command's module is imported only when it runs, so `check` never waits for Numba or Polars.
_COMMANDS = {
    "demo": "Solve, check and report a bundled instance.",
    "check": "Judge programs by replaying them.",
    "replay": "Tell what happens in a program, hour by hour.",
    "solve": "Search for the program with the least logistic ratio.",
    "dispatch": "Plan this morning from the network, the latest exports and what the desk remembers.",
    "desk": "List the desk's runs, take the last one back, or export its facts.",
    "bound": "Prove a ratio below which no valid program can go.",
    "board": "See, replay and edit a plan in the browser, or do the morning's work there.",
    "report": "Write tables and a page that show what holds, breaks and is tight.",
    "stress": "Replay a program under random demand and travel times.",
    "operate": "Simulate weeks of operation, with a dispatcher who re-plans every day.",
    "bench": "Run a campaign of instances, seeds and methods.",
    "convert": "Write a program or an instance in another format.",
    "instances": "List, add, show and generate instances, or start one from a template.",
    "audit": "Replay the bundle that an audit mismatch saved.",
}


class _LazyGroup(CommandGroup):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"irpsim.cli.{name}"), f"{name}_command")
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        if os.environ.get("NO_COLOR"):
            ctx.color = False
        with handling_trouble():
            return super().invoke(ctx)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="irpsim")
def irpsim() -> None:
    """Check, solve and report on the inventory routing problem of the ROADEF/EURO 2016 challenge.

    INSTANCE is a file, a workbook, a folder of CSV files, or a name from `irpsim instances list`. Exit
    status: 0 valid or done, 1 invalid or no valid program found, 2 unusable input or call, 3 evaluator and
    simulator disagree, 4 any other failure.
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
