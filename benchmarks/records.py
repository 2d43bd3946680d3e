"""Our best program for each instance of sets A and B: checks them all, or keeps better ones."""

import argparse
import csv
import io
import math
import sys
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

from measuring import print_markdown

from checker import Verdict, check
from instances import catalogue, load
from irpsim import InputError, Instance, Program, read_program, write_program
from irpsim.system.files import write_atomically
from solver.audits.comparison import ALWAYS_KEPT
from solver.campaigns.folder import CampaignFolder

FOLDER = Path(__file__).with_name("records")
NAMES = [name for name in catalogue() if name[0] == "V"]
MODEST = 134  # customers; bounds are looser for the instances with more
PUBLISHED = {
    "paper_ils": "Paper",
    "challenge_best": "Challenge",
    "mfsr": "MFSR",
    "hss": "HSS",
    "hexaly": "Hexaly",
    "snider_2026": "Snider",
}


def path_of(name: str) -> Path:
    return FOLDER / f"{name}.xml.gz"


def column(file: str, field: str) -> dict[str, str]:
    """Of a table beside the records, by instance."""
    text = (FOLDER / file).read_text() if (FOLDER / file).exists() else ""
    return {row["instance"]: row[field] for row in csv.DictReader(io.StringIO(text))}


def is_sound(verdict: Verdict) -> bool:
    """Valid, in a form that the official checker takes, and within the rules for which bounds hold."""
    return verdict.valid and not any(warning.rule in (*ALWAYS_KEPT, "FILE") for warning in verdict.warnings)


def ratio_of_record(name: str, instance: Instance) -> float:
    """Raises `InputError` if the record is missing, damaged or not sound."""
    verdict = check(instance, read_program(path_of(name)))
    if not is_sound(verdict):
        raise InputError(f"{path_of(name)}: is not valid for {name}")
    return verdict.logistic_ratio


def check_all() -> int:
    bounds, rows, faults = column("bounds.csv", "lower_bound"), [], []
    quotients, proved, modest = {}, {}, []  # record over best published, and bound over record
    for name in NAMES:
        official, instance = catalogue()[name], load(name)
        try:
            ratio, best = round(ratio_of_record(name, instance), 6), official.best_published
        except InputError as error:
            faults.append(str(error))
            continue
        if ratio > best:
            faults.append(f"{name} is above the best published ratio")
        if len(instance.customers) <= MODEST:
            modest.append(name)
        bound = float(bounds[name])
        quotients[name], proved[name] = ratio / best, bound / ratio
        ours = f"{ratio:.6f}", f"{quotients[name] - 1:+.2%}", f"{bound:.6f}", f"{proved[name]:.3f}"
        rows.append([name, *ours, *(cell(official.published.get(source), best) for source in PUBLISHED)])
    if len(quotients) == len(NAMES):  # a mean of fewer would mislead
        for label, names in (
            ("Geometric mean", NAMES),
            (f"Of the {len(modest)} with up to {MODEST} customers", modest),
        ):
            gap, share = (geometric_mean(values[name] for name in names) for values in (quotients, proved))
            rows.append([label, "", f"{gap - 1:+.2%}", "", f"{share:.3f}", *("" for _ in PUBLISHED)])
    print_markdown(
        ("Instance", "Record", "Gap", "Lower bound", "Bound over record", *PUBLISHED.values()), rows
    )
    for fault in faults:
        print(fault)
    return 1 if faults else 0


def cell(ratio: float | None, best: float) -> str:
    if ratio is None:
        return ""
    return f"**{ratio:.6f}**" if ratio == best else f"{ratio:.6f}"


def keep(name: str, program: Program, origin: str) -> None:
    """Make the program the record, if it is sound, and the record is worse or unusable."""
    instance, path = load(name), path_of(name)
    verdict = check(instance, program.sorted())
    try:
        record = ratio_of_record(name, instance)
    except InputError as error:
        print(error)
        record = math.inf
    if not is_sound(verdict):
        print(f"{name}: the program is not valid, so the record stays", flush=True)
    elif verdict.logistic_ratio >= record:
        print(f"{name}: {verdict.logistic_ratio:.6f}, so the record of {record:.6f} stays", flush=True)
    else:
        write_program(program, path, instance)
        origins = {**column("origins.csv", "origin"), name: origin}
        lines = [f"{known},{origins[known]}\n" for known in NAMES if known in origins]
        write_atomically(FOLDER / "origins.csv", "".join(["instance,origin\n", *lines]))
        print(f"{name}: {verdict.logistic_ratio:.6f} is the new record", flush=True)


def keep_from_campaign(folder: Path) -> None:
    runs = CampaignFolder(folder).runs()
    if not runs:
        raise InputError(f"{folder}: holds no runs of `irpsim bench`")
    for run in runs:
        if run["valid"] and run["official"] in NAMES:
            origin = f"bench with seed {run['seed']} and {run['moves']} moves"
            keep(run["official"], read_program(folder / run["program"]), origin)


def improve(name: str, donor: str, moves: int, seed: int, heat: float | None) -> None:
    """Search on from the donor's record. Some instances differ only in their minimum drops."""
    from solver.search.parameters import PARAMETERS  # checking needs no compiler
    from solver.settings import Settings
    from solver.solving import run

    if heat is not None and not PARAMETERS.cold < heat <= 1:
        raise InputError(f"--heat: must be above {PARAMETERS.cold}, where cooling ends, and at most 1")
    instance = load(name)
    if donor != name and len(load(donor).customers) != len(instance.customers):
        raise InputError(f"--from: {donor} has other customers than {name}")
    parameters = replace(PARAMETERS, warm=heat, round_moves_per_stop=moves) if heat else PARAMETERS
    start, earlier = read_program(path_of(donor)), column("origins.csv", "origin")[donor]
    result = run(instance, Settings(start=start, iterations=moves, seed=seed, parameters=parameters))
    step = f"then {'improved' if donor == name else f'taken from {donor} to {name}'} with seed {seed}"
    cooling = f" in one cooling from heat {heat}" if heat else ""
    keep(name, result.program, f"{earlier}; {step} and {moves} moves{cooling}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("check", help="replay every record, and print the table")
    keeping = commands.add_parser("keep", help="take the better programs from folders of `irpsim bench`")
    keeping.add_argument("folders", nargs="+", type=Path)
    improving = commands.add_parser("improve", help="search on from records")
    improving.add_argument("instances", nargs="+", choices=NAMES)
    improving.add_argument("--iterations", type=int, default=50_000_000, help="default: %(default)s")
    improving.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    improving.add_argument(
        "--heat",
        type=float,
        help="make one long cooling from this heat; a lower one keeps more of the record",
    )
    improving.add_argument("--from", dest="donor", choices=NAMES, help="start from that instance's record")
    options = parser.parse_args()
    if options.command == "check":
        sys.exit(check_all())
    if options.command == "keep":
        for folder in options.folders:
            keep_from_campaign(folder)
    else:
        for name in options.instances:
            improve(name, options.donor or name, options.iterations, options.seed, options.heat)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
