"""How quickly files past each limit are refused, with the address space capped at 2 GB."""

import gzip
import os
import resource
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from measuring import IRPSIM, measure, print_markdown, succeed

from irpsim import limits

CAP = 2 * 10**9
ROOT = "IRP_Roadef_Challenge_Output"
MEGABYTE = b" " * 2**20


def hostile_files(folder: Path) -> Iterator[tuple[str, tuple[object, ...]]]:
    """Writes each file in turn, and gives its description and the arguments that read it."""
    path = folder / "file"
    as_instance, as_program = ("instances", "show", path), ("check", "tiny", path)
    succeed(IRPSIM, "instances", "generate", "-o", folder / "i.xml")
    instance = (folder / "i.xml").read_text()

    path.write_text(instance.replace("<horizon>240", f"<horizon>{limits.STEPS + 1}"))
    yield "Too many steps", as_instance
    row = "<ArrayOfInt>" + "<int>100</int>" * (limits.POINTS + 1) + "</ArrayOfInt>\n"
    customers = "<IRP_Roadef_Challenge_Instance_Customers/>" * limits.POINTS
    instance = instance.replace("<timeMatrices>", "<timeMatrices>" + row * (limits.POINTS + 1))
    path.write_text(instance.replace("<customers>", "<customers>" + customers))
    yield "Too many points, with their matrix", as_instance

    for description, text in {
        "Entity expansion": f'<!DOCTYPE a [<!ENTITY b "b"><!ENTITY c "{"&b;" * 99}">]><{ROOT}>&c;</{ROOT}>',
        "Deep XML": f"<{ROOT}>" + "<a>" * 10**6,
        "Deep JSON": "[" * 10**6,
        "Too many elements": f"<{ROOT}>" + "<a/>" * 20 * limits.RECORDS + f"</{ROOT}>",
        "Too many JSON lists": "[" + "[]," * 20 * limits.RECORDS + "[]]",
        "Too many JSON values": "[" + "0," * (limits.NUMBERS + 1) + "0]",
        "Too many CSV rows": "shift,driver,trailer,start,point,arrival,quantity\n"
        + "0,0,0,0,3,9,1\n" * limits.RECORDS,
    }.items():
        path.write_text(text)
        yield description, as_program

    os.truncate(path, limits.BYTES + 1)
    yield "A file over 1 GiB", as_program
    path.write_bytes(gzip.compress(MEGABYTE) * 4096)
    yield "gzip of 4 GiB", as_program
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("i.xml", "w") as member,
    ):
        for _ in range(1025):
            member.write(MEGABYTE)
    yield "zip of over 1 GiB", ("instances", "add", path)
    with zipfile.ZipFile(path, "w") as archive:
        for number in range(limits.ARCHIVE_MEMBERS + 1):
            archive.writestr(f"{number}.xml", "")
    yield "zip with too many members", ("instances", "add", path)


def refusal(description: str, arguments: tuple[object, ...]) -> tuple[str, int, str, str]:
    run = measure(IRPSIM, *arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)))
    return description, run.status, f"{run.seconds:.1f}", run.errors.strip().rpartition(": ")[2]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_markdown(
            ("File", "Exit", "Seconds", "Cause given"), (refusal(*f) for f in hostile_files(Path(scratch)))
        )
