"""The example network as sheets of cells, which a test edits and saves in any form."""

import csv
import shutil
import subprocess
import warnings

import openpyxl
import pytest
from support import DATA

EXAMPLE = DATA / "example-network"


class Sheets(dict):
    """Rows of cells by sheet. It starts as the example network, all in text."""

    def __init__(self):
        for path in EXAMPLE.glob("*.csv"):
            self[path.stem] = list(csv.reader(path.read_text().splitlines()))

    def put(self, sheet, name, /, **values):
        """Set cells in the row that starts with the name, and add any column that is new."""
        header, *rows = self[sheet]
        (row,) = (row for row in rows if row[0] == name)
        for column, value in values.items():
            if column not in header:
                header.append(column)
            row += [""] * (len(header) - len(row))
            row[header.index(column)] = value
        return self

    def set(self, **settings):
        for name, value in settings.items():
            self["settings"] = [row for row in self["settings"] if row[0] != name] + [[name, value]]
        return self

    def rename(self, old, new):
        for rows in self.values():
            rows[:] = [[new if cell == old else cell for cell in row] for row in rows]
        return self

    def workbook(self, path, touch=None):
        """`touch` gets the openpyxl workbook before it is saved."""
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in self.items():
            sheet = book.create_sheet(name)
            for number, row in enumerate(rows, start=1):
                for column, value in enumerate(row, start=1):
                    cell = sheet.cell(number, column, None if value == "" else value)
                    if isinstance(value, str) and value.startswith("=") and not isinstance(value, Formula):
                        cell.data_type = "s"
        if touch:
            touch(book)
        book.save(path)
        return path

    def folder(self, path, delimiter=","):
        path.mkdir(exist_ok=True)
        for name, rows in self.items():
            with (path / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file, delimiter=delimiter).writerows(rows)
        return path


class Formula(str):
    pass


def with_warnings(read, *arguments, **options):
    """What it returns, and its warnings, one a line."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read(*arguments, **options), "\n".join(str(warning.message) for warning in caught)


def resaved(paths, ending, folder):
    """The files as LibreOffice saves them."""
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not on the PATH")
    form = "csv:Text - txt - csv (StarCalc):44,34,76" if ending == "csv" else ending
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    subprocess.run(
        [office, profile, "--headless", "--convert-to", form, "--outdir", folder, *paths],
        check=True,
        capture_output=True,
    )
    return [folder / f"{path.stem}.{ending}" for path in paths]
