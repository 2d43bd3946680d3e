"""What a second worker gains, beside what twice the moves gain on one."""

import argparse
from collections.abc import Sequence
from itertools import product
from statistics import geometric_mean

from measuring import print_markdown

from instances import load
from irpsim.system.processes import process_pool
from solver import solve

INSTANCES = ("V_1.9", "V2.12", "V2.14", "V2.17", "V2.20.2", "V2.22")
Run = tuple[float, float]  # ratio and seconds


def run(name: str, seed: int, moves: int, workers: int) -> Run:
    result = solve(load(name), iterations=moves, seed=seed, workers=workers)
    assert result.valid
    return result.logistic_ratio, result.search_seconds


def row(name: str, single: Sequence[Run], doubled: Sequence[Run], paired: Sequence[Run]) -> list[str]:
    (base, _), (longer, seconds), (together, their_seconds) = (
        map(geometric_mean, zip(*runs, strict=True)) for runs in (single, doubled, paired)
    )
    share = f"{(base - together) / (base - longer):.0%}" if longer < base else ""
    return [
        name,
        f"{longer / base - 1:+.2%}",
        f"{together / base - 1:+.2%}",
        share,
        f"{their_seconds / seconds:.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--moves", type=int, default=5_000_000)
    options = parser.parse_args()
    seeds, moves = range(1, options.seeds + 1), options.moves
    solve(load("tiny"), iterations=1)  # compiles
    runs: dict[tuple[str, int], list[Run]] = {key: [] for key in product(options.instances, range(3))}
    with process_pool(2) as pool:
        # In turns, so that each way meets the machine at the same pace, and with both cores busy
        for name, two_seeds in product(
            options.instances, (seeds[n : n + 2] for n in range(0, len(seeds), 2))
        ):
            for way in (0, 1):
                pending = [pool.submit(run, name, seed, moves * (1 + way), 1) for seed in two_seeds]
                runs[name, way] += [future.result() for future in pending]
            runs[name, 2] += [run(name, seed, moves, 2) for seed in two_seeds]
    rows = [row(name, *(runs[name, way] for way in range(3))) for name in options.instances]
    rows.append(
        row("All", *([one for name in options.instances for one in runs[name, way]] for way in range(3)))
    )
    print_markdown(
        ("Instance", "Twice the moves", "A second worker", "Share of that gain", "Share of that time"), rows
    )


if __name__ == "__main__":
    main()
