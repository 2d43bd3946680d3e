"""check, solve and report on generated instances of about one, three and ten times the size of V2.22."""

import tempfile
from pathlib import Path

from measuring import IRPSIM, Measurement, print_markdown, succeed

SIZES = ((324, 21, 10), (560, 42, 20), (1000, 84, 60))  # customers, days, seconds to solve


def row(folder: Path, customers: int, days: int, seconds: int) -> list[str]:
    def cell(run: Measurement) -> str:
        return f"{run.seconds:.2f} s, {run.megabytes:.0f} MB"

    instance, program = folder / "instance.xml", folder / "program.xml"
    succeed(IRPSIM, "instances", "generate", "-o", instance, "--customers", customers, "--days", days)
    solve = succeed(IRPSIM, "solve", instance, "-o", program, "--time-limit", seconds, "--workers", 1)
    check = min(succeed(IRPSIM, "check", instance, program) for _ in range(3))
    report = succeed(IRPSIM, "report", instance, program, "-o", folder)
    size = f"{instance.stat().st_size / 1e6:.0f} MB"
    return [f"{customers:,} x {24 * days:,}", size, cell(check), cell(solve), cell(report)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        header = ("Customers x steps", "File", "`check`", "`solve`, to a time limit", "`report`")
        print_markdown(header, (row(Path(scratch), *size) for size in SIZES))
