"""`irpsim convert`."""

import click

from irpsim import InputError, files, read_instance, read_program, write_instance, write_program
from irpsim.cli.terminal import say
from irpsim.formats import SWAPPED
from irpsim.phrases import count


@click.command("convert")
@click.argument("source", metavar="PROGRAM")
@click.argument("out")
@click.option("--instance", "is_instance", is_flag=True, help="Convert an instance, to XML or JSON.")
def convert_command(source: str, out: str, is_instance: bool) -> None:
    """Write PROGRAM as XML, JSON or CSV, by the ending of OUT.

    Shifts are sorted by start and renumbered, as the official checker needs them.
    """
    if is_instance:
        write_instance(read_instance(source), out)
        say(f"wrote {out}")
        return
    if files.ending(out) not in (".xml", ".json", ".csv"):
        raise InputError(f"{out}: the name must end in .xml, .json or .csv")
    try:
        program = read_program(source)
    except InputError as error:
        raise InputError(str(error).replace(SWAPPED, "; --instance converts one")) from None
    write_program(program, out)
    say(f"wrote {count(len(program.shifts), 'shift')} to {out}")
