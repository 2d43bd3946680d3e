"""The sheets and columns of a network, a plan, readings and tickets. The notes appear in the template."""

from typing import Literal, NamedTuple

Kind = Literal[
    "text",
    "flag",
    "date",
    "moment",
    "number",
    "degrees",
    "percent",
    "quantity",
    "quantity per day",
    "level",  # a quantity, or a percentage of the capacity
    "kg per litre",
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
QUANTITIES = ("quantity", "quantity per day", "level")  # the kinds that are in the network's unit


class Column(NamedTuple):
    name: str
    kind: Kind
    note: str = ""
    required: bool = False
    also: str = ""  # its other headings between spaces, the likeliest first

    @property
    def names(self) -> list[str]:
        return [self.name, *self.also.split()]


def _required(name: str, kind: Kind, note: str = "", also: str = "") -> Column:
    return Column(name, kind, note, required=True, also=also)


_HOURS = "Such as: Mo-Fr 08:00-17:00; Sa 08:00-12:00; PH off; 2027 Jan 04 off. PH is a public holiday."
_OR_PERCENT = "It may be a percentage of the capacity, such as 60%."
_NAME = _required("name", "text", "Each depot and customer needs a name of its own.")
_COORDINATES = (
    Column(
        "latitude", "degrees", "Degrees north, such as 47.31. Not needed if all roads are given.", also="lat"
    ),
    Column("longitude", "degrees", "Degrees east, such as 1.38; west is negative.", also="lon lng long"),
)
_TRAILERS = Column(
    "trailers",
    "text",
    "The trailers that are allowed, between commas. Empty means all.",
    also="allowed_trailers",
)
_OPENING_HOURS = Column("opening_hours", "text", f"Empty means always open. {_HOURS}", also="opening_times")
_ADDRESS = Column("address", "text", "For the drivers' sheets.")
_FORMERLY = Column("formerly", "text", "Earlier names, between semicolons, so that it keeps its history.")

SETTINGS = (
    _required("start", "date", "When the plan begins. Levels and loads are those at this moment."),
    _required("days", "number", "How many days to plan."),
    Column("name", "text", "What plans and reports call the network."),
    Column("time_zone", "text", "Such as Europe/Paris. Without it, the clocks never change."),
    Column("country", "text", "Such as FR, or with a region, GB-ENG. It gives the public holidays."),
    Column(
        "unit", "text", "Of all quantities: kg, t, lb, l, m3, us_gal or uk_gal. kg if empty.", also="units"
    ),
    Column(
        "kg_per_litre", "kg per litre", "To convert between mass and volume.", also="kg_per_liter density"
    ),
    Column("speed_kmh", "km per hour", "For roads that are not given. 60 if empty."),
    Column("road_factor", "number", "How much longer a road is than the straight line. 1.3 if empty."),
    Column("step_minutes", "minutes", "How often the tanks' levels are judged. 60 if empty."),
    Column("map", "text", "An OpenStreetMap extract (.osm.pbf), for real roads where none are given."),
    Column("weight_t", "tonnes", "Of a laden vehicle, for the map. 40 if empty."),
    Column("height_m", "metres", "Of a vehicle, for the map. 4 if empty."),
    Column("width_m", "metres", "Of a vehicle, for the map. 2.55 if empty."),
    Column("length_m", "metres", "Of a vehicle, for the map. 16.5 if empty."),
    Column("top_speed_kmh", "km per hour", "Of a vehicle, for the map's fast roads. 90 if empty."),
    Column("hazmat", "flag", "yes to keep off the map's roads that forbid dangerous goods."),
)

NETWORK: dict[str, tuple[Column, ...]] = {
    "settings": (_required("setting", "text", "One setting per row."), Column("value", "text", "Its value.")),
    "depots": (
        _NAME,
        _required(
            "kind",
            "text",
            "base: where shifts start and end; there is one. source: where trailers are filled.",
        ),
        *_COORDINATES,
        Column("setup_minutes", "minutes", "How long it takes to load at a source."),
        _TRAILERS,
        _ADDRESS,
        _OPENING_HOURS,
        Column("product", "text", "What a source has, between commas. Empty means all.", also="products"),
        _FORMERLY,
    ),
    "customers": (
        _NAME,
        *_COORDINATES,
        Column("capacity", "quantity", "Of the tank. A customer who only orders has no tank columns filled."),
        Column("level", "level", f"In the tank at the start. {_OR_PERCENT}"),
        Column(
            "safety_level", "level", f"What the tank must always hold. {_OR_PERCENT}", also="safety_stock"
        ),
        Column(
            "daily_use",
            "quantity per day",
            "Spread evenly over the day, or over use_hours. The sheet forecast changes single days.",
            also="daily_usage daily_consumption",
        ),
        Column("min_drop", "quantity", "The least that is worth a visit."),
        _required("setup_minutes", "minutes", "How long a delivery takes."),
        _OPENING_HOURS,
        _TRAILERS,
        Column("layover", "flag", "yes if a shift that comes here may include a night away."),
        _ADDRESS,
        Column("notes", "text", "For the drivers' sheets."),
        Column("use_hours", "text", "When it consumes, written like opening hours. Empty means always."),
        Column("product", "text", "What it takes, if the fleet carries several.", also="products"),
        Column(
            "gauge_id", "text", "What the telemetry portal calls this tank.", also="device_id sensor_id gauge"
        ),
        _FORMERLY,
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
        Column("break_after_hours", "hours", "Of driving, after which a break is due. 4.5 in the EU."),
        Column("break_minutes", "minutes", "How long a break is. 45 in the EU."),
        Column("break_after_duty_hours", "hours", "Of any work, after which a break is due. 6 in the EU."),
        Column("max_shift_hours", "hours", "From a shift's start to its end, or on each side of a layover."),
        Column("max_week_hours", "hours", "Paid time from Monday to Sunday. At most 60 in the EU."),
        _FORMERLY,
    ),
    "trailers": (
        _required("name", "text", "What the other sheets call it."),
        _required("capacity", "quantity", "What it holds when it is full."),
        _required("load", "level", f"On board at the start. {_OR_PERCENT}"),
        _required("cost_per_km", "per km", "Fuel, wear and tolls."),
        Column("product", "text", "The one that it carries, if the fleet has several.", also="products"),
        _FORMERLY,
    ),
    "orders": (
        _required("customer", "text", "One without a tank. Its orders add up, also where they overlap."),
        _required("earliest", "date", "The first moment at which the delivery may arrive."),
        _required("latest", "date", "The last. Two dates without times mean whole days."),
        _required("quantity", "quantity", "How much is ordered."),
        Column("least_percent", "percent", "The share of it that is enough. 100 if empty."),
    ),
    "forecast": (
        _required("customer", "text", "One with a tank."),
        _required("date", "date", "One day."),
        _required("use", "quantity per day", "On that day, instead of daily_use."),
    ),
    "downtime": (
        _required("name", "text", "A driver, trailer, source or customer that is not available."),
        _required("from", "date", "A date without a time means the whole day.", also="start"),
        _required("to", "date", "A date without a time means until the end of that day.", also="until end"),
        Column("note", "text", "Why.", also="notes reason"),
        Column("kind", "text"),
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
    _required("quantity", "quantity"),
)

# Portals and ticket systems have headings of their own. `_` is a heading that is only a unit, such as Litres.
_EXPORTED = (
    Column(
        "site",
        "text",
        also="site_name tank tank_name customer customer_name name location location_name asset asset_name "
        "ship_to client site_id tank_id customer_id customer_no account",
    ),
    Column(
        "gauge_id",
        "text",
        also="gauge device_id device sensor_id sensor serial_number serial serial_no monitor_id unit_id "
        "asset_id rtu rtu_id imei id",
    ),
    Column("trailer", "text", also="trailer_name trailer_id tanker vehicle vehicle_id truck"),
    Column(
        "time",
        "moment",
        also="timestamp date_time date_and_time reading_time time_of_reading read_at measured_at recorded_at "
        "reported_at reading_timestamp last_update last_updated updated updated_at when ts delivered_at "
        "delivery_time",
    ),
    Column("date", "moment", also="reading_date delivery_date day"),
    Column("time_zone", "text", also="tz"),
    Column("unit", "text", also="units uom unit_of_measure"),
)
READINGS = (
    *_EXPORTED,
    _required(
        "level",
        "level",
        also="tank_level fill_level current_level level_reading full fill contents inventory stock reading "
        "volume value _",
    ),
)
TICKETS = (
    *_EXPORTED,
    Column("driver", "text", also="driver_name"),
    _required(
        "quantity",
        "quantity",
        also="qty delivered quantity_delivered delivered_quantity qty_delivered delivered_qty "
        "volume_delivered delivered_volume net_quantity net_qty net_weight net_volume net amount weight "
        "volume _",
    ),
)
