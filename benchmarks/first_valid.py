"""Whether `irpsim solve --time-limit 15 --workers 1` finds a valid program on all of sets A and B."""

import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measuring import IRPSIM, measure, print_markdown

from instances import catalogue
from irpsim.processes import available_cores


def trial(name: str) -> tuple[str, bool, str, str, str]:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "program.xml")
        solve = measure(IRPSIM, "solve", name, "-o", program, "--time-limit", 15, "--workers", 1, "--json")
        valid = measure(IRPSIM, "check", name, program).status == 0
    result = json.loads(solve.output)
    first = next((audit["at_seconds"] for audit in result["audit_log"] if not audit["short_customers"]), 0)
    return name, valid, f"{first:.1f}", f"{solve.seconds:.2f}", f"{result['gap_percent'] or 0:+.1f}%"


if __name__ == "__main__":
    with ThreadPoolExecutor(available_cores()) as pool:
        trials = pool.map(trial, [name for name in catalogue() if name[0] == "V"])
        print_markdown(("Instance", "Valid", "First valid after, s", "Whole command, s", "Gap"), trials)
