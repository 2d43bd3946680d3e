"""`irpsim report`."""

import click

from instances.library import locate
from irpsim import read_instance, read_program
from irpsim.cli.options import (
    now_option,
    present_keywords,
    readings_option,
    strict_option,
)
from irpsim.cli.ranking import program_files
from reports import write_report


@click.command("report")
@click.argument("name", metavar="INSTANCE")
@click.argument("paths", metavar="PROGRAM...", nargs=-1, required=True)
@click.option("-o", "--out", required=True, metavar="DIR")
@strict_option
@now_option
@readings_option
def report_command(
    name: str, paths: tuple[str, ...], out: str, strict: bool, now: str | None, readings: str | None
) -> None:
    """Write tables and a page that show what holds, what breaks and what is tight.

    Several programs are compared side by side. Invalid ones are reported like any other.
    """
    instance_file = locate(name)
    instance = read_instance(instance_file)
    present = present_keywords(instance, now, readings)
    programs = [read_program(path, instance, **present) for path in program_files(paths, instance_file)]
    click.echo(write_report(instance, programs, out, strict=strict, **present))
