"""Tables and a page from a stress test."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import polars.selectors as cs

from checker import StressResult
from checker.risks.results import FAN_RUNS
from checker.risks.sample import per_run
from checker.risks.wording import risk_rows
from irpsim import replay
from irpsim.system.files import StrPath
from irpsim.text.wording import Wording
from reports.frames import frame
from reports.naming import page_names, with_names
from reports.output import Tables, records, save_page, save_tables
from reports.ownership import require_folder

FAN_TANKS = 8
_PERCENTILES = (5, 25, 50, 75, 95)


def stress_tables(result: StressResult) -> Tables:
    """`summary`, `runs`, and the `customers`, `shifts`, `stops` and `orders` at risk."""
    estimates = ((name, *estimate) for name, estimate in result.estimates().items())
    words = Wording(result.instance)

    def listed(found: list[dict[str, Any]], numbers: str, *shares: str) -> pl.DataFrame:
        columns = dict.fromkeys(numbers.split(), int) | {f"{kind}_probability": float for kind in shares}
        return with_names(frame(([record[name] for name in columns] for record in found), **columns), words)

    return {
        "summary": frame(estimates, measure=str, value=float, low=float, high=float),
        "customers": pl.DataFrame(result.customers() or {"point": []}),
        "runs": pl.DataFrame({"run": np.arange(result.runs), **per_run(result.outcomes)}),
        "shifts": listed(result.shifts(), "shift driver trailer start", "overrun", "late_start"),
        "stops": listed(result.stops(), "shift stop point arrival", "skip", "short_drop"),
        "orders": listed(result.orders(), "point earliest latest", "miss"),
    }


def write_stress_report(result: StressResult, folder: StrPath, *, workers: int = 1) -> Path:
    """Write the tables and `index.html`, whose path is returned."""
    instance, tables = result.instance, stress_tables(result)
    require_folder(folder, "stress")
    save_tables(tables, folder)
    riskiest = tables["customers"]["point"].head(FAN_TANKS).to_list()
    fans = np.percentile(result.levels(riskiest, workers), _PERCENTILES, axis=0) if riskiest else np.zeros(0)
    now, readings = (result.present.now, result.present.readings) if result.present else (None, None)
    as_planned = replay(instance, result.program, now=now, readings=readings)
    planned = dict(zip(instance.tanks, as_planned.levels.T, strict=True))
    decimals = as_planned.words.unit.decimals
    data = {
        **page_names(as_planned.instance),
        "unit": instance.unit,
        "plannedRatio": result.planned_ratio,
        "ratios": tables["runs"]["logistic_ratio"].round(8).to_list(),
        "now": now,
        **{
            name: records(tables[name].select(~cs.datetime()))
            for name in ("customers", "shifts", "stops", "orders")
        },
        "fans": [
            {
                "point": point,
                "safety": instance.tanks[point].safety_level,
                "planned": planned[point].round(decimals).tolist(),
                "percentiles": fans[:, :, rank].round(decimals).tolist(),
            }
            for rank, point in enumerate(riskiest)
        ],
    }
    return save_page(
        "stress",
        folder,
        data,
        result=result,
        risks=risk_rows(result.estimates()),
        fan_runs=min(result.runs, FAN_RUNS),
    )
