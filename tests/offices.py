"""A dispatcher's folder with a network of three customers, whose figures a reader can follow by hand.

It starts on Monday 11 January 2027. `at(12, "08:30")` is a time on the next day.
"""

from datetime import datetime, timedelta

from networks import Sheets

from solver.desk import Desk

_SHEETS = {
    "settings": """setting,value
        start,2027-01-11 00:00
        days,7
        time_zone,Europe/London""",
    "depots": """name,kind,latitude,longitude,setup_minutes
        Yard,base,53.68,-1.5,
        Plant,source,53.41,-1.38,45""",
    "customers": """name,latitude,longitude,capacity,level,safety_level,daily_use,setup_minutes,opening_hours
        Hospital,53.81,-1.52,20000,9000,5000,1500,30,
        Forge,53.5,-1.4,10000,9000,2000,500,30,Mon-Fri 8-17
        Boatyard,53.7,-1.3,,,,,30,Mon-Fri 8-17""",
    "drivers": """name,working_hours,max_driving_hours,min_rest_hours,cost_per_hour
        Dave,Mon-Fri 05:00-16:00,9,11,24
        Priya,Mon-Fri 06:00-18:00,9,11,24""",
    "trailers": """name,capacity,load,cost_per_km
        T1,20000,0,1
        T2,20000,0,1.5""",
    "orders": """customer,earliest,latest,quantity
        Boatyard,2027-01-12,2027-01-15,2000""",
}
SEARCH = {"iterations": 30_000}
BUDGET = ("--iterations", 30_000, "--workers", 1)


def at(day, clock="05:00"):
    return f"{datetime(2027, 1, 1) + timedelta(day - 1):%Y-%m-%d} {clock}"


def table(name, header, rows):
    return name, "\n".join([header, *(",".join(map(str, row)) for row in rows), ""]).encode()


def readings(*rows):
    return table("gauges.csv", "site,level" if len(rows[0]) == 2 else "site,time,level", rows)


def hourly(site, day, levels):
    """Rows from that day's midnight on."""
    return [(site, at(day + hour // 24, f"{hour % 24:02}:00"), level) for hour, level in enumerate(levels)]


def tickets(*rows):
    columns = ("site", "time", "quantity", "trailer", "driver")[: len(rows[0])]
    return table("tickets.csv", ",".join(columns), rows)


def plan(*stops, driver="Dave", trailer="T1", start="2027-01-12 05:45"):
    rows = [("A", driver, trailer, start, *stop) for stop in stops]
    return table("plan.csv", "shift,driver,trailer,start,site,arrival,quantity", rows)


TUESDAY = plan(
    ("Plant", at(12, "06:30"), -20_000),
    ("Hospital", at(12, "08:30"), 12_000),
    ("Boatyard", at(12, "09:30"), 2_000),
)


class Office:
    """Edits of `sheets` reach the network's files before the next morning."""

    def __init__(self, folder):
        self.folder, self.network, self.sheets = folder, folder / "net", Sheets()
        self.sheets.clear()
        for name, text in _SHEETS.items():
            self.sheets[name] = [line.strip().split(",") for line in text.splitlines()]
        self.desk = Desk(self.save())

    def save(self):
        return self.sheets.folder(self.network)

    def remove(self, name):
        for rows in self.sheets.values():
            rows[:] = [row for row in rows if row[0] != name]

    def morning(self, now, *files, marks=()):
        self.save()
        return self.desk.morning(files, now, marks)

    def go_on(self, now, *files, marks=()):
        """A run that keeps the plan as it stands, without a search."""
        morning = self.morning(now, *files, marks=marks)
        self.desk.accept(morning.propose(morning.situation.last_plan))
        return morning

    def dispatch(self, now, *files, **options):
        self.save()
        return self.desk.dispatch(files, now=now, **SEARCH | options)

    def file(self, file):
        path = self.folder / file[0]
        path.write_bytes(file[1])
        return path


def tank(morning, name):
    (state,) = (state for state in morning.tanks if state.name == name)
    return state


def load(morning, trailer):
    number = morning.frame.number("trailer", trailer)
    return next(reading.level for reading in morning.situation.readings if reading.trailer == number)


def open_orders(morning, name="Boatyard"):
    return [order.quantity for order in morning.instance.sites[morning.frame.number("site", name)].orders]


def drops(proposal, name):
    """(driver, quantity) of each drop there that is still to come."""
    frame, now = proposal.morning.frame, proposal.morning.now
    return [
        (frame.name("driver", shift.driver), stop.quantity)
        for shift in proposal.program.shifts
        for stop in shift.stops
        if stop.point == frame.number("site", name) and stop.arrival >= now
    ]
