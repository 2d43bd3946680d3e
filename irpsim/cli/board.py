"""`irpsim board`."""

import signal
import threading
import webbrowser
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import click

from instances.library import locate
from irpsim import InputError, Program, read_instance, read_program
from irpsim.board.ground import Ground
from irpsim.board.server import Server
from irpsim.board.session import Session
from irpsim.cli.options import Amount, now_option, present_keywords, readings_option, strict_option
from irpsim.cli.terminal import say
from irpsim.formats.present import present_of
from irpsim.system import files
from irpsim.system.files import StrPath


@click.command("board")
@click.argument("name", metavar="INSTANCE")
@click.argument("path", metavar="[PROGRAM]", required=False)
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="[default: any free one]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--desk", type=Path, metavar="FILE", help="For a morning.  [default: NETWORK.desk, beside it]")
@now_option
@readings_option
@strict_option
@click.option("--margin", type=Amount(), metavar="HOURS", help="For searches, as in `dispatch` and `solve`.")
@click.option("--buffer", type=click.IntRange(0, 1440), metavar="MINUTES", help="Likewise.")
def board_command(
    name: str,
    path: str | None,
    port: int,
    no_browser: bool,
    desk: Path | None,
    now: str | None,
    readings: str | None,
    strict: bool,
    **search: Any,
) -> None:
    """See, replay and edit a program in the browser.

    A network in a workbook or a folder, without a PROGRAM, opens the morning at its desk. The page is served
    to this machine only, until Ctrl-C.
    """
    source, search = locate(name), {option: value for option, value in search.items() if value is not None}
    if path is None and _is_in_tables(source):
        if readings or strict:
            raise InputError(
                "--readings and --strict need a PROGRAM; in a morning, drop the readings on the page"
            )
        session = _morning(source, desk, now, search)
    elif desk:
        raise InputError("--desk is for a morning: a network in a workbook or a folder, and no PROGRAM")
    else:
        instance = read_instance(source)
        given = present_keywords(instance, now, readings)
        program = read_program(path, instance, **given) if path else Program(name=instance.name)
        present = present_of(instance, given.get("now"), given.get("readings"), program)
        session = Session(Ground(instance, program, present, strict, search))

    server = Server(session, port)
    for ending in ("SIGTERM", "SIGHUP"):  # these close it as Ctrl-C does
        if hasattr(signal, ending):
            signal.signal(getattr(signal, ending), signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        click.echo(server.address)
        say("The board is open at that address. Ctrl-C closes it.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.run()
    _keep_unsaved_work(session, files.stem(path or name) or "network")


def _is_in_tables(source: StrPath) -> bool:
    return Path(source).is_dir() or (Path(source).is_file() and files.opening(source).startswith("PK"))


def _morning(network: StrPath, desk: Path | None, now: str | None, search: dict[str, Any]) -> Session:
    from irpsim.board.morning_session import MorningSession  # a replay need not wait for the desk's imports
    from solver.desk import Desk

    return MorningSession(Desk(network, desk), now, **search)


def _keep_unsaved_work(session: Session, stem: str) -> None:
    session.close()
    draft = session.draft
    if session.has_unsaved_work:
        ending = "xlsx" if draft.ground.instance.calendar else "xml"
        names = (Path(f"{stem}.edited-{number}.{ending}") for number in count(1))
        target = next(name for name in names if not name.exists())
        files.write_atomically(target, draft.ground.file(draft.program, ending))
        say(f"The plan had changes that were not saved, so it is now in {target}")
    for news in draft.ground.news:
        say(f"not accepted, so not at the desk: {news}")
