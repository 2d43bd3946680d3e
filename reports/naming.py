"""Names beside numbers and dates beside minutes, for the tables and pages of an instance that has them."""

from datetime import date
from typing import Any

import polars as pl

from irpsim import Instance
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.text.dates import as_datetime
from irpsim.text.wording import TIME_FIELDS, Wording, date_field

_LONGEST_HISTORY = 366 * MINUTES_PER_DAY


def with_names(table: pl.DataFrame, words: Wording) -> pl.DataFrame:
    added = [
        pl.col(field).replace_strict(names.by_number, default=None, return_dtype=pl.String).alias(label)
        for field, (label, names) in words.name_fields().items()
        if field in table.columns and label not in table.columns and names.by_number
    ]
    for field in TIME_FIELDS:
        if words.calendar and table.schema.get(field) == pl.Int64:  # an order's `due` is yes or no
            dates = {
                minute: words.calendar.wall_clock(minute) for minute in table[field].drop_nulls().unique()
            }
            column = (
                pl.col(field).replace_strict(dates, default=None, return_dtype=pl.Datetime("us"))
                if dates
                else pl.lit(None, pl.Datetime("us"))
            )
            added.append(column.alias(date_field(field)))
    table = table.with_columns(added)
    if {"site", "gone_site"} <= set(table.columns):
        table = table.with_columns(site=pl.coalesce("site", "gone_site"))
    return table.drop("gone_site", strict=False)


def names_of(words: Wording) -> dict[str, dict[int, str]]:
    return {field: names.by_number for field, (_, names) in words.name_fields().items()}


def page_names(instance: Instance, since: int = 0) -> dict[str, Any]:
    """What a page's script needs to word things as messages do, from the minute `since` on."""
    words, calendar = Wording(instance), instance.calendar
    wording = {
        "names": names_of(words),
        "quantity": {"symbol": words.unit.symbol, "decimals": words.unit.decimals},
    }
    if calendar is None:
        return wording
    midnight = as_datetime(calendar.start.date())
    # From a minute on, what turns minutes into the wall clock's since midnight
    offsets: list[tuple[int, int]] = []
    first = (max(since, -_LONGEST_HISTORY) // MINUTES_PER_DAY - 2) * MINUTES_PER_DAY - calendar.start.minute
    for minute in range(first, instance.end + 2 * MINUTES_PER_DAY, 30):
        offset = round((calendar.wall_clock(minute) - midnight).total_seconds() / 60) - minute
        if not offsets or offset != offsets[-1][1]:
            offsets.append((minute, offset))
    return {
        **wording,
        "calendar": {"firstDay": (midnight.date() - date(1970, 1, 1)).days, "offsets": offsets},
    }
