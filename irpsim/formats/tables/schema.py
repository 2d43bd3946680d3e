"""The sheets and columns of a network and of a plan. The notes appear in the template."""

from typing import Literal, NamedTuple

Kind = Literal[
    "text",
    "flag",
    "date",
    "moment",
    "number",
    "degrees",
    "percent",
    "kg",
    "kg per day",
    "minutes",
    "hours",
    "km",
    "tonnes",
    "metres",
    "km per hour",
    "per hour",
    "per km",
    "money",
]


class Column(NamedTuple):
    name: str
    kind: Kind
    note: str = ""
    required: bool = False


def _required(name: str, kind: Kind, note: str = "") -> Column:
    return Column(name, kind, note, required=True)


_COORDINATES = (
    Column("latitude", "degrees", "Degrees north, such as 47.31. Not needed if all roads are given."),
    Column("longitude", "degrees", "Degrees east, such as 1.38; west is negative."),
)
_TRAILERS = Column("trailers", "text", "The trailers that are allowed, between commas. Empty means all.")
_HOURS = "Such as: Mo-Fr 08:00-17:00; Sa 08:00-12:00; PH off; 2027 Jan 04 off. PH is a public holiday."

SETTINGS = (
    _required("start", "date", "When the plan begins. Levels and loads are those at this moment."),
    _required("days", "number", "How many days to plan."),
    Column("name", "text", "What plans and reports call the network."),
    Column("time_zone", "text", "Such as Europe/Paris. Without it, the clocks never change."),
    Column("country", "text", "Two letters, such as FR. It gives the public holidays."),
    Column("speed_kmh", "km per hour", "For roads that are not given. 60 if empty."),
    Column("road_factor", "number", "How much longer a road is than the straight line. 1.3 if empty."),
    Column("step_minutes", "minutes", "How often the tanks' levels are judged. 60 if empty."),
    Column("map", "text", "An OpenStreetMap extract (.osm.pbf), for real roads where none are given."),
    Column("weight_t", "tonnes", "Of a full vehicle, for the map's weight limits."),
    Column("height_m", "metres", "Of a vehicle, for the map's low bridges."),
    Column("hazmat", "flag", "yes if roads that are closed to dangerous goods must be avoided."),
)

NETWORK: dict[str, tuple[Column, ...]] = {
    "settings": (_required("setting", "text", "One setting per row."), Column("value", "text", "Its value.")),
    "depots": (
        _required("name", "text", "Each depot and customer needs a name of its own."),
        _required(
            "kind",
            "text",
            "base: where shifts start and end; there is one. source: where trailers are filled.",
        ),
        *_COORDINATES,
        Column("setup_minutes", "minutes", "How long it takes to load at a source."),
        _TRAILERS,
        Column("address", "text", "For the drivers' sheets."),
    ),
    "customers": (
        _required("name", "text", "Each depot and customer needs a name of its own."),
        *_COORDINATES,
        Column(
            "capacity", "kg", "Of the tank, in kg. A customer who only orders has no tank columns filled."
        ),
        Column("level", "kg", "kg in the tank at the start."),
        Column("safety_level", "kg", "kg that the tank must always hold."),
        Column(
            "daily_use", "kg per day", "kg per day, spread evenly. The sheet forecast changes single days."
        ),
        Column("min_drop", "kg", "The least kg that are worth a visit."),
        _required("setup_minutes", "minutes", "How long a delivery takes."),
        Column("opening_hours", "text", f"Empty means always open. {_HOURS}"),
        _TRAILERS,
        Column("layover", "flag", "yes if a shift that comes here may include a night away."),
        Column("address", "text", "For the drivers' sheets."),
        Column("notes", "text", "For the drivers' sheets."),
    ),
    "drivers": (
        _required("name", "text", "Each driver gets a sheet in the plan."),
        _required("working_hours", "text", f"A shift lies within one stretch of these. {_HOURS}"),
        _TRAILERS,
        _required("max_driving_hours", "hours", "At the wheel in one shift, or on each side of a layover."),
        _required("min_rest_hours", "hours", "Between two shifts."),
        _required("cost_per_hour", "per hour", "From leaving the base until coming back."),
        Column("layover_hours", "hours", "The rest during a night away. Empty if the driver takes none."),
        Column("layover_cost", "money", "Of one night away."),
    ),
    "trailers": (
        _required("name", "text", "What the other sheets call it."),
        _required("capacity", "kg", "In kg."),
        _required("load", "kg", "kg on board at the start."),
        _required("cost_per_km", "per km", "Fuel, wear and tolls."),
    ),
    "orders": (
        _required("customer", "text", "One without a tank."),
        _required("earliest", "date", "The first moment at which the delivery may arrive."),
        _required("latest", "date", "The last. Two dates without times mean whole days."),
        _required("quantity", "kg", "In kg."),
        Column("least_percent", "percent", "The share of it that is enough. 100 if empty."),
    ),
    "forecast": (
        _required("customer", "text", "One with a tank."),
        _required("date", "date", "One day."),
        _required("use", "kg per day", "kg on that day, instead of daily_use."),
    ),
    "legs": (
        _required("from", "text", "A depot or customer."),
        _required("to", "text", "The row holds for the way back too, unless that has a row."),
        Column("minutes", "minutes", "Of driving, instead of the estimate; or the word closed."),
        Column("km", "km", "Instead of the estimate."),
        Column("closed", "flag"),
    ),
}
REQUIRED_SHEETS = ("settings", "depots", "customers", "drivers", "trailers")
NETWORK_SHEETS = (*NETWORK, "minutes", "km")

PLAN = (
    _required("shift", "text"),
    _required("driver", "text"),
    _required("trailer", "text"),
    _required("start", "moment"),
    _required("site", "text"),
    _required("arrival", "moment"),
    _required("quantity", "kg"),
)

READINGS = (
    Column("site", "text"),
    Column("trailer", "text"),
    _required("level", "kg"),
    Column("time", "moment"),
)
