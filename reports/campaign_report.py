"""Tables and a page from a campaign folder."""

import json
from pathlib import Path
from typing import Any

import polars as pl

from instances.catalogue import PUBLICATIONS, catalogue
from irpsim.system.files import StrPath
from reports.frames import frame
from reports.output import Tables, records, save_page, save_tables
from reports.ownership import require_folder
from solver.campaigns.folder import CampaignFolder

_RUN_COLUMNS = {
    **dict.fromkeys(("instance", "official", "method"), str),
    "seed": int,
    "status": str,
    **dict.fromkeys(("valid", "repaired"), bool),
    **dict.fromkeys(("logistic_ratio", "total_cost", "delivered", "search_seconds", "audit_seconds"), float),
    **dict.fromkeys(("moves", "flow_evaluations", "audits", "run_workers", "iterations"), int),
    "time_limit": float,
    **dict.fromkeys(("version", "parameters", "hardware", "finished", "program", "error"), str),
}
_KEY = ("instance", "method", "seed")


def runs_table(runs: list[dict[str, Any]]) -> pl.DataFrame:
    rows = (
        [json.dumps(run[name]) if name == "parameters" else run.get(name) for name in _RUN_COLUMNS]
        for run in runs
    )
    return frame(rows, **_RUN_COLUMNS).sort(_natural_order(), *_KEY)


def campaign_tables(folder: StrPath) -> Tables:
    """`runs`, `summary` and `convergence`."""
    runs = CampaignFolder(folder).runs()
    history = ((*(run[name] for name in _KEY), *point) for run in runs for point in run.get("history", ()))
    table = runs_table(runs)
    return {
        "runs": table,
        "summary": _summary(table),
        "convergence": frame(
            history, instance=str, method=str, seed=int, seconds=float, logistic_ratio=float
        ),
    }


def write_campaign_report(folder: StrPath) -> Path:
    """Write the tables and `index.html`, whose path is returned, into the campaign's folder."""
    tables = campaign_tables(folder)
    require_folder(folder, "campaign")
    save_tables(tables, folder, may_fail=True)
    runs = tables["runs"]
    curves = (
        tables["convergence"]
        .group_by(_KEY, maintain_order=True)
        .agg(pl.col("seconds").round(2), pl.col("logistic_ratio").round(8))
    )
    data = {
        "summary": records(tables["summary"]),
        "failures": records(runs.filter(pl.col("error").is_not_null()).select(*_KEY, "error")),
        "curves": records(curves),
        "publications": PUBLICATIONS,
    }
    hardware, versions = (
        runs[name].drop_nulls().unique().sort().to_list() for name in ("hardware", "version")
    )
    return save_page(
        "campaign",
        folder,
        data,
        runs=runs.height,
        settings=CampaignFolder(folder).settings(),
        hardware=hardware,
        versions=versions,
    )


def _natural_order() -> pl.Expr:
    """Official instances in the catalogue's order, then the others."""
    return pl.col("official").replace_strict(
        {name: rank for rank, name in enumerate(catalogue())}, default=len(catalogue())
    )


def _summary(runs: pl.DataFrame) -> pl.DataFrame:
    ratio = pl.col("logistic_ratio").filter(pl.col("valid"))
    published = frame(
        (
            (name, entry.best_published, *map(entry.published.get, PUBLICATIONS))
            for name, entry in catalogue().items()
        ),
        official=str,
        **dict.fromkeys(("best_published", *PUBLICATIONS), float),
    )
    return (
        runs.group_by("instance", "method", maintain_order=True)
        .agg(
            pl.col("official").drop_nulls().first(),
            runs=pl.len().cast(pl.Int64),
            valid=pl.col("valid").sum().cast(pl.Int64),
            best=ratio.min(),
            mean=ratio.mean(),
            std=ratio.std(),
            worst=ratio.max(),
        )
        .join(published, on="official", how="left", maintain_order="left")
        .with_columns(gap_percent=100 * (pl.col("best").round(6) / pl.col("best_published") - 1))
    )
