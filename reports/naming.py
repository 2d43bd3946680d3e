"""Names beside numbers and dates beside minutes, for the tables and pages of an instance that has them."""

from datetime import date
from typing import Any

import polars as pl

from irpsim import Instance
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.text.dates import as_datetime
from irpsim.text.wording import TIME_FIELDS, Wording, date_field


def with_names(table: pl.DataFrame, words: Wording) -> pl.DataFrame:
    added = [
        pl.col(field).replace_strict(names.by_number, default=None, return_dtype=pl.String).alias(label)
        for field, (label, names) in words.name_fields().items()
        if field in table.columns and label not in table.columns and names.by_number
    ]
    for field in TIME_FIELDS:
        if words.calendar and field in table.columns:
            dates = {
                minute: words.calendar.wall_clock(minute) for minute in table[field].drop_nulls().unique()
            }
            column = (
                pl.col(field).replace_strict(dates, default=None, return_dtype=pl.Datetime("us"))
                if dates
                else pl.lit(None, pl.Datetime("us"))
            )
            added.append(column.alias(date_field(field)))
    return table.with_columns(added)


def page_names(instance: Instance) -> dict[str, Any]:
    """What a page's script needs to word things as messages do."""
    words, calendar = Wording(instance), instance.calendar
    names = {field: names.by_number for field, (_, names) in words.name_fields().items()}
    if calendar is None:
        return {"names": names}
    midnight = as_datetime(calendar.start.date())
    offsets: list[
        tuple[int, int]
    ] = []  # from a minute on, what turns minutes into the wall clock's since midnight
    for minute in range(-2 * MINUTES_PER_DAY - calendar.start.minute, instance.end + 2 * MINUTES_PER_DAY, 30):
        offset = round((calendar.wall_clock(minute) - midnight).total_seconds() / 60) - minute
        if not offsets or offset != offsets[-1][1]:
            offsets.append((minute, offset))
    return {
        "names": names,
        "calendar": {"firstDay": (midnight.date() - date(1970, 1, 1)).days, "offsets": offsets},
    }
