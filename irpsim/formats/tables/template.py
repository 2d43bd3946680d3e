"""A filled workbook to start from. Its network is invented."""

from datetime import date, datetime, time, timedelta
from typing import Any

from irpsim.formats.tables import schema
from irpsim.formats.tables.writing import Book

_OFFICE, _LONG_DAY = "Mo-Fr 08:00-17:00; PH off", "Mo-Sa 06:00-20:00"
_CUSTOMERS = [
    (
        "Riverside Hospital",
        47.59,
        1.33,
        20000,
        14500,
        5000,
        1900,
        2000,
        30,
        None,
        None,
        None,
        "2 Quai des Saules",
        "Ring security at the north gate",
    ),
    (
        "Hilltop Foundry",
        47.39,
        0.69,
        12000,
        8200,
        2400,
        1100,
        1200,
        45,
        _OFFICE,
        None,
        None,
        "14 Rue de la Forge",
        None,
    ),
    (
        "Lakeside Fish Farm",
        47.13,
        1.18,
        5000,
        3900,
        1000,
        380,
        500,
        25,
        "Mo-Fr 07:00-12:00, 13:30-18:00",
        "Small",
        None,
        "Route des Étangs",
        "Narrow bridge",
    ),
    (
        "Valley Glassworks",
        47.36,
        1.74,
        15000,
        9800,
        3000,
        1400,
        1500,
        30,
        _LONG_DAY,
        None,
        None,
        "8 Avenue du Verre",
        None,
    ),
    (
        "Meadow Dairy",
        47.22,
        2.07,
        8000,
        6100,
        1600,
        560,
        800,
        25,
        _OFFICE,
        None,
        None,
        "Chemin des Prés",
        None,
    ),
    (
        "Forest Paper Mill",
        47.79,
        1.07,
        20000,
        12600,
        4000,
        1650,
        2000,
        30,
        "24/7",
        None,
        None,
        "1 Allée des Chênes",
        None,
    ),
    (
        "Northgate Labs",
        47.41,
        0.98,
        3000,
        2500,
        600,
        190,
        300,
        20,
        _OFFICE,
        None,
        None,
        "5 Rue des Sciences",
        "Sign in at reception",
    ),
    (
        "Harbour Welding",
        47.27,
        1.52,
        None,
        None,
        None,
        None,
        None,
        40,
        _LONG_DAY,
        None,
        None,
        "30 Rue du Port",
        "Orders by telephone",
    ),
]


def template(today: date) -> bytes:
    """Its plan starts on the Monday after that day."""
    start = datetime.combine(today + timedelta(7 - today.weekday()), time())
    values = {
        "start": start,
        "days": 14,
        "name": "Example network",
        "time_zone": "Europe/Paris",
        "country": "FR",
    }
    values |= {"unit": "kg", "speed_kmh": 60, "road_factor": 1.3, "step_minutes": 60}
    rows: dict[str, list[tuple[Any, ...]]] = {
        "settings": [(setting.name, values.get(setting.name)) for setting in schema.SETTINGS],
        "depots": [
            ("Yard", "base", 47.31, 1.38),
            ("Plant", "source", 47.36, 1.29, 45, None, "Zone industrielle"),
        ],
        "customers": _CUSTOMERS,
        "drivers": [
            ("Early", "Mo-Fr 05:00-15:00; PH off", None, 9, 11, 31),
            ("Late", "Tu-Sa 10:00-20:00; PH off", "Small", 9, 11, 34),
        ],
        "trailers": [("Large", 22000, 8000, 0.85), ("Small", 12000, 0, 0.6)],
        "orders": [
            ("Harbour Welding", start + timedelta(1, hours=8), start + timedelta(4, hours=17), 4000, 90)
        ],
        "forecast": [("Hilltop Foundry", start + timedelta(6), 0)],
        "downtime": [],
        "legs": [("Yard", "Plant", 14, 9.8)],
    }
    book = Book()
    for name, columns in schema.NETWORK.items():
        sheet, shown = book.sheet(name), [column for column in columns if column.note]
        texts = [
            [column.name, *(row[position] for row in rows[name] if position < len(row))]
            for position, column in enumerate(shown)
        ]
        book.heading(
            sheet,
            [column.name for column in shown],
            [4 + max(len(str(text)) for text in column) for column in texts],
        )
        sheet.set_landscape()
        for position, column in enumerate(shown):
            _note(sheet, 0, position, column)
        for number, row in enumerate(rows[name], start=1):
            for position, value in enumerate(row):
                style = {"num_format": "ddd yyyy-mm-dd"} if shown[position].name == "date" else {}
                book.put(sheet, number, position, value, align="left", **style)
        for number, setting in enumerate(schema.SETTINGS if name == "settings" else (), start=1):
            _note(sheet, number, 0, setting)
    return book.finish()


def _note(sheet: Any, row: int, position: int, column: schema.Column) -> None:
    sheet.write_comment(
        row, position, "Required. " * column.required + column.note, {"width": 280, "height": 100}
    )
