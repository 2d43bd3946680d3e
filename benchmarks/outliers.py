"""What one unused leg, driver or trailer at 1,000 times the usual cost does to the ratio."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from statistics import geometric_mean

from measuring import print_markdown

from instances import load
from irpsim import Instance
from irpsim.system.processes import available_cores, process_pool
from solver import solve

KINDS = ("none", "leg", "driver", "trailer")


def with_outlier(instance: Instance, kind: str) -> Instance:
    if kind == "leg":  # from the base to the farthest customer, whom shifts reach by way of others
        farthest = instance.travel_times[0].argmax()
        times, distances = instance.travel_times.copy(), instance.distances.copy()
        times[0, farthest] *= 1_000
        distances[0, farthest] *= 1_000
        return replace(instance, travel_times=times, distances=distances)
    if kind == "driver":
        driver = instance.drivers[0]
        return replace(
            instance, drivers=[*instance.drivers, replace(driver, time_cost=1_000 * driver.time_cost)]
        )
    if kind == "trailer":
        trailer, number = instance.trailers[0], len(instance.trailers)
        return replace(
            instance,
            trailers=[*instance.trailers, replace(trailer, distance_cost=1_000 * trailer.distance_cost)],
            drivers=[
                replace(d, trailers={*d.trailers, number}) if 0 in d.trailers else d for d in instance.drivers
            ],
            sources=[
                replace(source, allowed_trailers={*(source.allowed_trailers or ()), number})
                for source in instance.sources
            ],
            customers=[
                replace(site, allowed_trailers={*(site.allowed_trailers or ()), number})
                for site in instance.customers
            ],
        )
    return instance


def ratio(name: str, kind: str, seed: int, iterations: int) -> float:
    result = solve(with_outlier(load(name), kind), iterations=iterations, seed=seed)
    assert result.valid
    return result.logistic_ratio


def rows(seeds: int, iterations: int) -> Iterator[list[str]]:
    with process_pool(available_cores()) as pool:
        for name in ("V2.13", "V2.22"):
            runs = [
                [pool.submit(ratio, name, kind, seed, iterations) for seed in range(seeds)] for kind in KINDS
            ]
            usual, *others = (geometric_mean(run.result() for run in row) for row in runs)
            yield [name, f"{usual:.6f}", *(f"{other / usual - 1:+.2%}" for other in others)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--iterations", type=int, default=4_000_000)
    options = parser.parse_args()
    print_markdown(
        ("Instance", "Ratio", "With a leg", "A driver", "A trailer"), rows(options.seeds, options.iterations)
    )
