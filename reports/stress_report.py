"""Tables and a page from a stress test."""

from pathlib import Path

import numpy as np
import polars as pl

from checker import StressResult
from checker.risks.results import FAN_RUNS
from checker.risks.wording import risk_rows
from irpsim import replay
from irpsim.files import StrPath
from reports.frames import frame
from reports.naming import page_names
from reports.output import Tables, records, save_page, save_tables
from reports.ownership import require_folder

FAN_TANKS = 8
_PERCENTILES = (5, 25, 50, 75, 95)


def stress_tables(result: StressResult) -> Tables:
    """`summary`, `customers` and `runs`."""
    estimates = ((name, *estimate) for name, estimate in result.estimates().items())
    by_run = {
        name: values.sum(axis=1) if values.ndim > 1 else values for name, values in result.outcomes.items()
    }
    return {
        "summary": frame(estimates, measure=str, value=float, low=float, high=float),
        "customers": pl.DataFrame(result.customers() or {"point": []}),
        "runs": pl.DataFrame({"run": np.arange(result.runs), **by_run}),
    }


def write_stress_report(result: StressResult, folder: StrPath, *, workers: int = 1) -> Path:
    """Write the tables and `index.html`, whose path is returned."""
    instance, tables = result.instance, stress_tables(result)
    require_folder(folder, "stress")
    save_tables(tables, folder)
    riskiest = tables["customers"]["point"].head(FAN_TANKS).to_list()
    fans = np.percentile(result.levels(riskiest, workers), _PERCENTILES, axis=0) if riskiest else np.zeros(0)
    planned = dict(zip(instance.tanks, replay(instance, result.program).levels.T, strict=True))
    data = {
        **page_names(instance),
        "unit": instance.unit,
        "plannedRatio": result.planned_ratio,
        "ratios": tables["runs"]["logistic_ratio"].round(8).to_list(),
        "customers": records(tables["customers"]),
        "fans": [
            {
                "point": point,
                "safety": instance.tanks[point].safety_level,
                "planned": planned[point].round().tolist(),
                "percentiles": fans[:, :, rank].round().tolist(),
            }
            for rank, point in enumerate(riskiest)
        ],
    }
    return save_page(
        "stress", folder, data, result=result, risks=risk_rows(result), fan_runs=min(result.runs, FAN_RUNS)
    )
