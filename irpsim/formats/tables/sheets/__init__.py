"""The cells of a workbook or of CSV files, as the user sees them.

Start at `books`, which gives each `sheet`. `marks` are what a cell shows beyond its value.
"""

from irpsim.formats.tables.sheets.books import Folder, Workbook

__all__ = ["Folder", "Workbook"]
