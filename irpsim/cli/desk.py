"""`irpsim desk`."""

import io
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import wraps
from pathlib import Path
from typing import Any

import click

from irpsim import InputError
from irpsim.cli.options import CommandGroup, json_option
from irpsim.cli.terminal import print_json, print_table, say
from irpsim.system import files
from irpsim.text.dates import dated
from solver.desk import Desk, Run


@click.group("desk", cls=CommandGroup)
def desk_command() -> None:
    """List the desk's runs, take the last one back, or export its facts.

    Name the desk or its network. Without a name, it is the only desk in this folder.
    """


def _with_desk(command: Callable[..., None]) -> Callable[..., None]:
    @click.argument("name", metavar="[NETWORK | DESK]", type=Path, required=False)
    @click.option("--desk", "path", type=Path, metavar="FILE", help="[default: NETWORK.desk, beside it]")
    @wraps(command)
    def wrapped(name: Path | None, path: Path | None, **options: Any) -> None:
        command(_find(name, path), **options)

    return wrapped


def _find(name: Path | None, path: Path | None) -> Desk:
    if path:
        return Desk(name or path, path)
    if name:
        is_network = name.is_dir() or files.ending(name) in (".xlsx", ".xlsm", ".ods")
        return Desk(name, None if is_network else name)
    found = sorted(Path().glob("*.desk"))
    if len(found) != 1:
        cause = (
            f"there are several desks here: {', '.join(map(str, found))}"
            if found
            else "there is no desk here"
        )
        raise InputError(f"{cause}; name the desk or its network")
    return Desk(found[0], found[0])


@desk_command.command("log")
@_with_desk
@json_option
def log_command(desk: Desk, as_json: bool) -> None:
    """List the runs, the last one last."""
    runs = desk.log()
    if as_json:
        print_json({"desk": str(desk.path), "runs": [_plain(run) for run in runs]})
        return
    rows = [
        (run.number, dated(run.now), dated(run.made_at), ", ".join(run.files), _story(run)) for run in runs
    ]
    print_table(("run", "for", "made", "files", "what"), rows, left=(1, 2, 3, 4))


@desk_command.command("undo")
@_with_desk
@json_option
def undo_command(desk: Desk, as_json: bool) -> None:
    """Take back the last run that still stands, with its facts and its plan."""
    run = desk.undo()
    if as_json:
        print_json({"desk": str(desk.path), "undone": _plain(run)})
    else:
        click.echo(f"took back run {run.number}, for {dated(run.now)}: {run.summary}")


@desk_command.command("export")
@_with_desk
@click.option("-o", "--out", type=Path, metavar="FILE.csv", help="[default: standard output]")
@click.option("--undone", is_flag=True, help="Also the facts of runs that were taken back.")
def export_command(desk: Desk, out: Path | None, undone: bool) -> None:
    """Write every fact as CSV."""
    if out is None or files.descriptor(out) == 1:
        desk.export(sys.stdout, undone)
        return
    if out.is_file() and not files.opening(out).startswith("run,fact,") and out.stat().st_size:
        raise InputError(f"{out}: the export would replace a file that is no export, so choose another name")
    files.require_writable(out)
    text = io.StringIO()
    desk.export(text, undone)
    files.write_atomically(out, text.getvalue())
    say(f"wrote {out}")


def _story(run: Run) -> str:
    return f"(taken back) {run.summary}" if run.undone else run.summary


def _plain(run: Run) -> dict[str, Any]:
    return asdict(run) | {
        name: getattr(run, name).isoformat(timespec="minutes") for name in ("now", "made_at")
    }
