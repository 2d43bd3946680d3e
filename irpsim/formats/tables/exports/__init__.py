"""Readings and tickets, as telemetry portals and ticket systems export them.

Start at `opening.read_export`. `columns` finds what each column holds, `rows` reads them, and `series`
gathers the readings by gauge.
"""

from irpsim.formats.tables.exports.opening import (
    NO_TIME,
    Export,
    SkippedRow,
    Source,
    Ticket,
    kind_of,
    read_export,
)
from irpsim.formats.tables.exports.series import Series

__all__ = ["NO_TIME", "Export", "Series", "SkippedRow", "Source", "Ticket", "kind_of", "read_export"]
