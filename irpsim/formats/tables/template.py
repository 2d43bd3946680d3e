"""A filled workbook to start from. Its network is invented."""

from datetime import date, datetime, time, timedelta
from typing import Any

from irpsim.formats.tables import schema
from irpsim.formats.tables.writing import Book

Rows = list[dict[str, Any]]  # values by column

_OFFICE, _LONG_DAY = "Mo-Fr 08:00-17:00; PH off", "Mo-Sa 06:00-20:00"
_FIGURES = (
    "latitude",
    "longitude",
    "setup_minutes",
    "capacity",
    "level",
    "safety_level",
    "daily_use",
    "min_drop",
)
_CUSTOMERS = {
    "Riverside Hospital": (47.59, 1.33, 30, 20000, 14500, 5000, 1900, 2000),
    "Hilltop Foundry": (47.39, 0.69, 45, 12000, 8200, 2400, 1100, 1200),
    "Lakeside Fish Farm": (47.13, 1.18, 25, 5000, 3900, 1000, 380, 500),
    "Valley Glassworks": (47.36, 1.74, 30, 15000, 9800, 3000, 1400, 1500),
    "Meadow Dairy": (47.22, 2.07, 25, 8000, 6100, 1600, 560, 800),
    "Forest Paper Mill": (47.79, 1.07, 30, 20000, 12600, 4000, 1650, 2000),
    "Northgate Labs": (47.41, 0.98, 20, 3000, 2500, 600, 190, 300),
    "Harbour Welding": (47.27, 1.52, 40),
}
_DETAILS = {
    "Riverside Hospital": {"address": "2 Quai des Saules", "notes": "Ring security at the north gate"},
    "Hilltop Foundry": {"address": "14 Rue de la Forge", "opening_hours": _OFFICE},
    "Lakeside Fish Farm": {
        "address": "Route des Étangs",
        "opening_hours": "Mo-Fr 07:00-12:00, 13:30-18:00",
        "trailers": "Small",
        "notes": "Narrow bridge",
    },
    "Valley Glassworks": {"address": "8 Avenue du Verre", "opening_hours": _LONG_DAY},
    "Meadow Dairy": {"address": "Chemin des Prés", "opening_hours": _OFFICE},
    "Forest Paper Mill": {"address": "1 Allée des Chênes", "opening_hours": "24/7"},
    "Northgate Labs": {
        "address": "5 Rue des Sciences",
        "opening_hours": _OFFICE,
        "use_hours": _OFFICE,
        "notes": "Sign in at reception",
    },
    "Harbour Welding": {
        "address": "30 Rue du Port",
        "opening_hours": _LONG_DAY,
        "notes": "Orders by telephone",
    },
}
_DEPOTS: Rows = [
    {"name": "Yard", "kind": "base", "latitude": 47.31, "longitude": 1.38},
    {
        "name": "Plant",
        "kind": "source",
        "latitude": 47.36,
        "longitude": 1.29,
        "setup_minutes": 45,
        "address": "Zone industrielle",
    },
]
# By Regulation 561/2006 and the working time directive. 13 hours are what a day leaves beside 11 of rest.
_EU_HOURS = {
    "max_driving_hours": 9,
    "min_rest_hours": 11,
    "break_after_hours": 4.5,
    "break_minutes": 45,
    "break_after_duty_hours": 6,
    "max_shift_hours": 13,
    "max_week_hours": 60,
}
_DRIVERS: Rows = [
    {"name": "Early", "working_hours": "Mo-Fr 05:00-15:00; PH off", "cost_per_hour": 31},
    {"name": "Late", "working_hours": "Tu-Sa 10:00-20:00; PH off", "cost_per_hour": 34, "trailers": "Small"},
]
_SETTINGS = {
    "days": 14,
    "name": "Example network",
    "time_zone": "Europe/Paris",
    "country": "FR",
    "unit": "kg",
    "speed_kmh": 60,
    "road_factor": 1.3,
    "step_minutes": 60,
}


def template(today: date) -> bytes:
    """Its plan starts on the Monday after that day."""
    book = Book()
    for name, rows in _sheets(today + timedelta(7 - today.weekday())).items():
        sheet = book.sheet(name)
        _write(book, sheet, [column for column in schema.NETWORK[name] if column.note], rows)
        for number, setting in enumerate(schema.SETTINGS if name == "settings" else (), start=1):
            _note(sheet, number, 0, setting)
    return book.finish()


def _sheets(monday: date) -> dict[str, Rows]:
    start = datetime.combine(monday, time())
    settings, in_the_workshop = {"start": start, **_SETTINGS}, monday + timedelta(9)
    return {
        "settings": [
            {"setting": setting.name, "value": settings.get(setting.name)} for setting in schema.SETTINGS
        ],
        "depots": _DEPOTS,
        "customers": [
            {"name": name, **dict(zip(_FIGURES, figures, strict=False)), **_DETAILS[name]}
            for name, figures in _CUSTOMERS.items()
        ],
        "drivers": [driver | _EU_HOURS for driver in _DRIVERS],
        "trailers": [
            {"name": "Large", "capacity": 22000, "load": 8000, "cost_per_km": 0.85},
            {"name": "Small", "capacity": 12000, "load": 0, "cost_per_km": 0.6},
        ],
        "orders": [
            {
                "customer": "Harbour Welding",
                "earliest": start + timedelta(1, hours=8),
                "latest": start + timedelta(4, hours=17),
                "quantity": 4000,
                "least_percent": 90,
            }
        ],
        "forecast": [{"customer": "Hilltop Foundry", "date": monday + timedelta(6), "use": 0}],
        "downtime": [{"name": "Large", "from": in_the_workshop, "to": in_the_workshop, "note": "Inspection"}],
        "legs": [{"from": "Yard", "to": "Plant", "minutes": 14, "km": 9.8}],
    }


def _write(book: Book, sheet: Any, columns: list[schema.Column], rows: Rows) -> None:
    names = [column.name for column in columns]
    widths: list[float] = [
        4 + max(len(name), *(len(str(row.get(name) or "")) for row in rows)) for name in names
    ]
    book.heading(sheet, names, widths)
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    for position, column in enumerate(columns):
        _note(sheet, 0, position, column)
        for number, row in enumerate(rows, start=1):
            value, style = row.get(column.name), {}
            if type(value) is date:
                value, style = datetime.combine(value, time()), {"num_format": "ddd yyyy-mm-dd"}
            book.put(sheet, number, position, value, align="left", **style)


def _note(sheet: Any, row: int, position: int, column: schema.Column) -> None:
    note = f"Required. {column.note}" if column.required else column.note
    sheet.write_comment(row, position, note, {"width": 280, "height": 100})
