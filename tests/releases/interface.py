"""Lists what users can rely on: names, parameters, attributes, flags, JSON fields and table columns.

Run at a release, in an empty folder, this prints the list that later versions are held to.
"""

import dataclasses
import inspect
import json
import shutil
from importlib import import_module
from pathlib import Path

import click
import polars as pl
from click.testing import CliRunner

from irpsim.cli import irpsim
from irpsim.simulation import events

PACKAGES = ("irpsim", "instances", "checker", "solver", "reports")
QUICK = "--iterations 30000 --workers 1"
COMMANDS = {
    "solve": f"solve tiny -o plan.xml {QUICK} --report report",
    "check": "check tiny plan.xml",
    "check invalid": "check demo plan.xml",
    "check several": "check tiny plan.xml missing.xml",
    "replay": "replay tiny plan.xml",
    "stress": "stress tiny plan.xml --runs 3 -o risks",
    "bench": f"bench tiny -o campaign {QUICK}",
    "instances list": "instances list",
    "instances show": "instances show tiny",
}
NETWORK = Path(__file__).parents[1] / "data" / "example-network"
PRESENT = "--now 1800 --readings gauges.csv"
SINCE_RELEASE_2 = {
    "network show": "instances show network",
    "network solve": f"solve network -o plan.xlsx {QUICK} --report named",
    "network check": f"check network plan.xlsx {PRESENT}",
    "network replay": f"replay network plan.xlsx {PRESENT}",
    "network stress": f"stress network plan.xlsx --runs 3 {PRESENT} -o named-risks",
    "network re-plan": f"solve network --start plan.xlsx {PRESENT} --fewest-changes {QUICK} -o today.xlsx",
    "operate": "operate tiny --runs 2 --compare reorder-point --iterations 5000 --workers 1 -o weeks",
}


def parameters(owner, function):
    try:
        signature = inspect.signature(function)
    except ValueError:  # a built-in constructor
        return
    for position, parameter in enumerate(signature.parameters.values()):
        place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"position {position}"
        yield f"{owner}({parameter.name}) by {place}"
        if parameter.default is parameter.empty:
            yield f"required: {owner}({parameter.name})"
        elif isinstance(parameter.default, int | float | str | tuple | None):
            yield f"{owner}({parameter.name}) defaults to {parameter.default!r}"


def python_names():
    public = {
        f"{package}.{name}": getattr(import_module(package), name)
        for package in PACKAGES
        for name in import_module(package).__all__
    }
    public |= {
        f"events.{name}": kind
        for name, kind in vars(events).items()
        if isinstance(kind, type) and issubclass(kind, events.Event)
    }
    for name, value in public.items():
        yield name
        yield from parameters(name, value)
        if isinstance(value, type):
            fields = (
                [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            )
            for member in {*fields, *dir(value)} - {*dir(Exception), *dir(tuple)}:
                if not member.startswith("_"):
                    yield f"{name}.{member}"
                    if inspect.isfunction(method := getattr(value, member, None)):
                        yield from parameters(f"{name}.{member}", method)


def flags(name="irpsim", command=irpsim):
    yield name
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            yield from (f"{name} {flag}" for flag in parameter.opts)
    if isinstance(command, click.Group):
        for word in command.list_commands(None):
            yield from flags(f"{name} {word}", command.get_command(None, word))


def fields(path, value):
    if isinstance(value, dict):
        for key, part in value.items():
            yield f"{path}.{key}"
            yield from fields(f"{path}.{key}", part)
    elif isinstance(value, list):
        for part in value:
            yield from fields(path, part)


def outputs():
    shutil.copytree(NETWORK, "network")
    Path("gauges.csv").write_text("site,level\nElm Hospital,3000\n")
    for name, command in (COMMANDS | SINCE_RELEASE_2).items():
        result = CliRunner().invoke(irpsim, [*command.split(), "--json"], catch_exceptions=False)
        yield f"{name} exits with {result.exit_code}"
        yield from fields(f"{name}: json", json.loads(result.stdout))
    for table in Path().glob("*/*.parquet"):
        yield from (
            f"{table.as_posix()}: {name}, {kind}" for name, kind in pl.read_parquet(table).schema.items()
        )


def interface():
    """Writes into the working folder."""
    return {*python_names(), *flags(), *outputs()}


if __name__ == "__main__":
    print("\n".join(sorted(interface())))
