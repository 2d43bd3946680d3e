"""Time and memory of legs from a map, for 30 and 300 sites: cold, with one more customer, and warm.

usage: roads.py MAP.osm.pbf [SITES ...]      It needs the extra `roads`, and `osmium` to place the sites.
"""

import os
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

from measuring import Measurement, measure, print_markdown

PAIRS = 5
STREETS = ("secondary", "tertiary", "unclassified", "residential")
Spots = list[tuple[float, float]]


def reachable_spots(extract: Path, count: int, scratch: Path) -> Spots:
    """Random points of streets, which a tanker reaches from the first and returns from."""
    import numpy as np
    import osmium

    from irpsim.domain.road_map import RoadMap, Vehicle
    from irpsim.formats.roads import cache, legs
    from irpsim.formats.roads.router import Router, Spot

    os.environ["IRPSIM_CACHE"] = str(scratch / "sampling")
    streets = osmium.filter.TagFilter(*(("highway", kind) for kind in STREETS))
    spots = {
        Spot(round(way.nodes[0].lat * 1e6), round(way.nodes[0].lon * 1e6))
        for way in osmium.FileProcessor(extract).with_locations().with_filter(streets)
        if isinstance(way, osmium.osm.Way) and way.nodes[0].location.valid()
    }
    base, *others = random.Random(1).sample(sorted(spots), min(len(spots), 2 * count))
    router, found = Router(RoadMap(str(extract), cache.digest_of(extract), Vehicle())), [base]
    for batch in legs.batches(others):
        round_trips = router.legs([base], batch)[0][0] + router.legs(batch, [base])[0][:, 0]
        for spot, seconds, gap in zip(batch, round_trips, router.gaps(batch), strict=True):
            if np.isfinite(seconds) and legs.is_near(gap):
                found.append(spot)
        if len(found) >= count:
            return [spot.degrees for spot in found[:count]]
    sys.exit(f"only {len(found)} of the sites that were drawn can be reached")


def write_network(folder: Path, spots: Spots, extract: Path | None) -> Path:
    """Its tanks last the week, so the empty plan is valid."""
    base, source, *customers = (f"{north},{east}" for north, east in spots)
    sheets = {
        "settings": ["setting,value", "start,2027-03-01", "days,7", f'map,"{extract or ""}"'],
        "depots": ["name,kind,latitude,longitude", f"Yard,base,{base}", f"Plant,source,{source}"],
        "customers": [
            "name,latitude,longitude,capacity,level,safety_level,daily_use,setup_minutes",
            *(f"Tank {number},{spot},9000,8000,1000,500,30" for number, spot in enumerate(customers)),
        ],
        "drivers": ["name,working_hours,max_driving_hours,min_rest_hours,cost_per_hour", "Day,24/7,9,11,30"],
        "trailers": ["name,capacity,load,cost_per_km", "Semi,20000,0,1"],
    }
    folder.mkdir(exist_ok=True)
    for name, lines in sheets.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    return folder


def figures(extract: Path, spots: Spots, scratch: Path) -> Iterator[str]:
    """The last of the spots is the new customer."""
    plan, cache = scratch / "plan.json", scratch / "cache"
    plan.write_text('{"shifts": []}')
    shutil.rmtree(cache, ignore_errors=True)

    def check(network: Path) -> Measurement:
        run = measure(
            sys.executable,
            "-m",
            "irpsim",
            "check",
            network,
            plan,
            env=os.environ | {"IRPSIM_CACHE": str(cache)},
        )
        assert run.status == 0, run.output + run.errors
        return run

    mapped, plain = scratch / "mapped", write_network(scratch / "plain", spots[:-1], None)
    cold = check(write_network(mapped, spots[:-1], extract))
    warm, without = zip(*((check(mapped), check(plain)) for _ in range(PAIRS)), strict=True)
    grown = check(write_network(mapped, spots, extract))
    for runs in ([cold], [grown], warm, without):
        yield f"{median(run.seconds for run in runs):.2f} s, {max(run.megabytes for run in runs):.0f} MB"
    yield f"{sum(path.stat().st_size for path in cache.rglob('*') if path.is_file()) / 1e6:.1f} MB"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    extract, sizes = Path(sys.argv[1]).resolve(), list(map(int, sys.argv[2:])) or [30, 300]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        with ProcessPoolExecutor(1) as pool:  # so that this process stays small
            spots = pool.submit(reachable_spots, extract, max(sizes) + 1, scratch).result()
        print(f"`irpsim check` on {extract.name}, {extract.stat().st_size / 1e6:.1f} MB\n")
        print_markdown(
            ("Sites", "Empty cache", "One more customer", "Warm cache", "Without a map", "Cache on disk"),
            ((size, *figures(extract, spots[: size + 1], scratch)) for size in sizes),
        )


if __name__ == "__main__":
    main()
