"""The constraint report: its tables on disk, and the data behind its page."""

from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from checker import Verdict
from checker.verdict import broken_rules
from instances import identify
from instances.catalogue import PUBLICATIONS
from irpsim import Instance
from irpsim.domain.calendar import Moment
from irpsim.domain.road_map import CREDIT_URL
from irpsim.formats.present import Readings
from irpsim.formats.roads.shapes import leg_shapes
from irpsim.simulation.events import TankRead
from irpsim.system.files import StrPath, write_atomically
from irpsim.text.wording import Wording
from reports import geojson
from reports.frames import activities, routes
from reports.layout import courses, has_coordinates, positions
from reports.naming import names_of, page_names
from reports.output import Tables, records, save_page, save_tables
from reports.ownership import require_folder
from reports.program_tables import Programs, judged, stacked, tables_of

if TYPE_CHECKING:
    from solver import Result

_FINDINGS = ("violations", "warnings", "history")


def write_report(
    instance: Instance,
    programs: Programs,
    folder: StrPath,
    *,
    strict: bool = False,
    search: "Result | None" = None,
    now: Moment | None = None,
    readings: Readings | None = None,
) -> Path:
    """Write the tables and `index.html`, whose path is returned. `search` adds convergence and audits."""
    require_folder(folder, "program")
    verdicts = judged(instance, programs, strict, now, readings)
    by_program = {name: tables_of(verdict) for name, verdict in verdicts.items()}
    save_tables(stacked(verdicts, by_program), folder)
    driven = [route for verdict in verdicts.values() for route in routes(verdict.replay).values()]
    shapes = leg_shapes(instance, (leg for route in driven for leg in pairwise(route)))
    if features := geojson.geojson(instance, verdicts, shapes):
        write_atomically(Path(folder, geojson.FILE_NAME), features)
    else:
        Path(folder, geojson.FILE_NAME).unlink(missing_ok=True)  # of an earlier report
    starts = [shift.start for verdict in verdicts.values() for shift in verdict.replay.program.shifts]
    data = {
        **page_names(instance, since=min([0, *starts])),
        "courses": {f"{origin} {end}": course for (origin, end), course in courses(instance, shapes).items()},
        "now": next(
            (verdict.replay.now for verdict in verdicts.values() if verdict.replay.now is not None), None
        ),
        "instance": _instance_data(instance),
        "programs": [_program_data(name, verdicts[name], tables) for name, tables in by_program.items()],
        "search": search and _search_data(search),
    }
    return save_page(
        "program",
        folder,
        data,
        instance=instance,
        names=list(verdicts),
        search=search,
        words=Wording(instance),
        located=has_coordinates(instance),
        along_roads=bool(shapes),
        credit_url=CREDIT_URL,
    )


def _instance_data(instance: Instance) -> dict[str, Any]:
    official = identify(instance)
    first_customer = 1 + len(instance.sources)
    return {
        "unit": instance.unit,
        "end": instance.end,
        "firstCustomer": first_customer,
        "windows": {point: site.windows for point, site in enumerate(instance.customers, first_customer)},
        "driverWindows": [driver.windows for driver in instance.drivers],
        "trailerCapacities": [trailer.capacity for trailer in instance.trailers],
        "positions": positions(instance).round(2).tolist(),
        "published": official
        and {PUBLICATIONS[source]: ratio for source, ratio in official.published.items()},
    }


def _program_data(name: str, verdict: Verdict, tables: Tables) -> dict[str, Any]:
    replay = verdict.replay
    findings = pl.concat(
        tables[table].with_columns(severity=pl.lit(table.removesuffix("s"))) for table in _FINDINGS
    )
    shown = {table: tables[table] for table in tables if table not in (*_FINDINGS, "levels")}
    shown |= {"findings": findings, "activities": activities(replay)}
    # Whole grains of the unit are enough to draw, and their differences take few digits.
    changes = np.diff(np.rint(replay.levels / replay.words.unit.grain), axis=0, prepend=0).T
    return {
        **verdict.as_dict() | {kind: len(getattr(verdict, kind)) for kind in _FINDINGS},
        "name": name,
        "names": names_of(replay.words),
        "routes": routes(replay),
        "brokenRules": broken_rules(verdict),
        "tables": {table: records(rows) for table, rows in shown.items()},
        "levelChanges": {
            point: list(map(int, row.tolist()))
            for point, row in zip(replay.instance.tanks, changes, strict=True)
        },
        "loads": [
            [(0, trailer.initial_quantity), *replay.trailer_loads(number)]
            for number, trailer in enumerate(replay.instance.trailers)
        ],
        "readings": [(reading.time, reading.point, reading.level) for reading in replay.of(TankRead)],
    }


def _search_data(search: "Result") -> dict[str, Any]:
    return {
        "history": [list(point) for point in search.history],
        "seconds": search.search_seconds,
        "audits": [audit.as_dict() for audit in search.audits],
    }
