"""`irpsim convert`."""

import click

from instances import load
from irpsim import InputError, files, read_program, write_instance, write_program
from irpsim.cli.terminal import say
from irpsim.formats import SWAPPED, require_replaceable
from irpsim.phrases import count


@click.command("convert")
@click.argument("source", metavar="PROGRAM")
@click.argument("out")
@click.option("--instance", "is_instance", is_flag=True, help="Convert an instance, to XML or JSON.")
def convert_command(source: str, out: str, is_instance: bool) -> None:
    """Write PROGRAM as XML, JSON or CSV, by the ending of OUT. `-` is standard output.

    Shifts are sorted by start and renumbered, as the official checker needs them.
    """
    if is_instance:
        instance = load(source)
        require_replaceable(out, by="instance")
        write_instance(instance, out)
        say(f"wrote {out}")
        return
    if files.ending(out) not in (".xml", ".json", ".csv") and not files.is_stream(out):
        raise InputError(f"{out}: the name must end in .xml, .json or .csv")
    try:
        program = read_program(source)
    except InputError as error:
        raise InputError(str(error).replace(SWAPPED, "; --instance converts one")) from None
    require_replaceable(out, by="program")
    write_program(program, out)
    say(f"wrote {count(len(program.shifts), 'shift')} to {out}")
