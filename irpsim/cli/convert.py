"""`irpsim convert`."""

import click

from instances import load
from irpsim import InputError, read_program, write_instance, write_program
from irpsim.cli.terminal import say
from irpsim.formats import SWAPPED
from irpsim.output import PROGRAM_ENDINGS, require_replaceable
from irpsim.system import files
from irpsim.text.amounts import count


@click.command("convert")
@click.argument("source", metavar="PROGRAM")
@click.argument("out")
@click.option("--instance", "is_instance", is_flag=True, help="Convert an instance, to XML or JSON.")
@click.option("--network", metavar="INSTANCE", help="Gives the names and dates, to read or write a workbook.")
def convert_command(source: str, out: str, is_instance: bool, network: str | None) -> None:
    """Write PROGRAM as XML, JSON, CSV or a workbook, by the ending of OUT. `-` is standard output.

    Shifts are sorted by start and renumbered, as the official checker needs them.
    """
    if is_instance:
        converted = load(source)
        require_replaceable(out, by="instance")
        write_instance(converted, out)
        say(f"wrote {out}")
        return
    if files.ending(out) not in PROGRAM_ENDINGS and not files.is_stream(out):
        raise InputError(f"{out}: the name must end in .xml, .json, .csv or .xlsx")
    if files.ending(out) == ".xlsx" and not network:
        raise InputError(f"{out}: a workbook needs the program's instance, which --network names")
    instance = load(network) if network else None
    try:
        program = read_program(source, instance)
    except InputError as error:
        message = str(error).replace(SWAPPED, "; --instance converts one")
        raise InputError(
            message.replace("with its instance", "with its instance, which --network names")
        ) from None
    require_replaceable(out, by="program")
    write_program(program, out, instance)
    say(f"wrote {count(len(program.shifts), 'shift')} to {out}")
