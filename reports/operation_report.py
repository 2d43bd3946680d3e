"""Tables and a page from simulated operation."""

from pathlib import Path

import numpy as np
import polars as pl

from checker.risks import sample
from irpsim.system.files import StrPath
from reports.frames import frame
from reports.naming import page_names
from reports.output import Tables, records, save_page, save_tables
from reports.ownership import require_folder
from solver.operation.outcome import OperationResult


def operation_tables(result: OperationResult) -> Tables:
    """`summary`, `differences`, `runs`, `customers` and `bad_answers`, each by way of working."""
    ways = list(result.records)
    columns = {"way": str, "measure": str, "value": float, "low": float, "high": float}
    outcomes = {way: result.outcomes(way) for way in ways}
    return {
        "summary": frame(
            ((way, name, *found) for way in ways for name, found in result.estimates(way).items()), **columns
        ),
        "differences": frame(
            ((way, name, *found) for way in ways[1:] for name, found in result.differences(way).items()),
            **columns,
        ),
        "runs": pl.concat(
            [
                pl.DataFrame({"way": way, "run": np.arange(result.runs), **sample.per_run(outcomes[way])})
                for way in ways
            ],
            how="vertical_relaxed",
        ),
        "customers": pl.DataFrame(
            [
                {"way": way, **record}
                for way in ways
                for record in sample.customers(result.instance, outcomes[way])
            ]
            or {"way": []}
        ),
        "bad_answers": frame(
            (
                (way, answer["run"], answer["time"], answer["fault"])
                for way in ways
                for answer in result.bad_answers(way)
            ),
            way=str,
            run=int,
            time=int,
            fault=str,
        ),
    }


def write_operation_report(result: OperationResult, folder: StrPath) -> Path:
    """Write the tables and `index.html`, whose path is returned."""
    instance, tables = result.instance, operation_tables(result)
    require_folder(folder, "operation")
    save_tables(tables, folder, may_fail=True)
    data = {
        **page_names(instance),
        "instance": {
            "unit": instance.unit,
            "end": instance.end,
            "drivers": len(instance.drivers),
            "firstCustomer": 1 + len(instance.sources),
        },
        "plannedRatio": result.planned_ratio,
        "tanks": [
            {"point": point, "safety": tank.safety_level, "capacity": tank.capacity}
            for point, tank in instance.tanks.items()
        ],
        "runs": records(tables["runs"].select("way", "run", "logistic_ratio", "hours_dry")),
        "badAnswers": records(tables["bad_answers"]),
        "ways": [{"name": way, **runs[0]["trace"]} for way, runs in result.records.items()],
    }
    return save_page("operation", folder, data, result=result)
