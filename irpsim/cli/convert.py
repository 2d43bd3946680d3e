"""`irpsim convert`."""

import click

from checker import check
from checker.verdict import broken_rules
from instances import load
from irpsim import InputError, read_program, write_instance, write_program
from irpsim.cli.options import now_option, present_keywords, readings_option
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
@now_option
@readings_option
def convert_command(
    source: str, out: str, is_instance: bool, network: str | None, now: str | None, readings: str | None
) -> None:
    """Write PROGRAM as XML, JSON, CSV or a workbook, by the ending of OUT. `-` is standard output.

    Shifts are sorted by start and renumbered, as the official checker needs them. With --network, the plan is
    checked on the way, and drivers' sheets show the replay from --now on, with the --readings.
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
    if (now or readings) and not network:
        raise InputError("--now and --readings need the program's instance, which --network names")
    instance = load(network) if network else None
    present = present_keywords(instance, now, readings) if instance else {}
    try:
        program = read_program(source, instance, **present)
    except InputError as error:
        message = str(error).replace(SWAPPED, "; --instance converts one")
        raise InputError(
            message.replace("with its instance", "with its instance, which --network names")
        ) from None
    require_replaceable(out, by="program")
    write_program(program, out, instance, **present)
    say(f"wrote {count(len(program.shifts), 'shift')} to {out}")
    if instance and not (verdict := check(instance, program, **present)).valid:
        say(
            f"warning: the plan is INVALID: {count(len(verdict.violations), 'violation')} of "
            f"{broken_rules(verdict)}, which `irpsim check` lists. The first: {verdict.violations[0].message}"
        )
