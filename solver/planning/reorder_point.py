"""The plain rule that many fleets work by. It is the yardstick, and the example of a planner."""

from irpsim import Program
from irpsim.domain.calendar import MINUTES_PER_DAY
from solver.planning.rota import Rota
from solver.planning.situation import Situation

LEAD_DAYS = 4  # enough to get over a weekend


def reorder_point(situation: Situation) -> Program:
    """Serve the open orders and the tanks within four days of their safety level, the most urgent first."""
    instance, rota = situation.instance, Rota(situation)
    first, last = (
        situation.now // instance.unit,
        (situation.now + LEAD_DAYS * MINUTES_PER_DAY) // instance.unit,
    )
    deadlines = {point: orders[0].latest for point, orders in rota.open_orders.items() if orders}
    for point, tank in instance.tanks.items():
        if (short := rota.levels[point][first:last] < tank.safety_level).any():
            deadlines[point] = (first + int(short.argmax())) * instance.unit
    due = sorted(deadlines, key=deadlines.__getitem__)

    crews = [
        (n, t)
        for n, driver in enumerate(instance.drivers)
        for t in sorted(driver.trailers)
        if t < len(instance.trailers)
    ]
    crews.sort(key=lambda crew: -instance.trailers[crew[1]].capacity)
    hosts = [point for point, tank in instance.tanks.items() if tank.allows_layover]
    while due:
        urgent = due.pop(0)
        distance = instance.travel_times[urgent].item
        # A customer too far for one day needs a neighbour that allows a layover.
        options = [[urgent], *([urgent, host] for host in sorted(hosts, key=distance)[:3] if host != urgent)]
        routes = (
            (stops, route) for stops in options for crew in crews if (route := rota.route(*crew, stops))
        )
        if (found := next(routes, None)) is None:
            continue
        customers, (shift, end) = found
        # The shift takes on the nearest of the others, for as long as it can.
        for other in sorted((point for point in due if point not in customers), key=distance):
            if longer := rota.route(shift.driver, shift.trailer, [*customers, other]):
                customers, (shift, end) = [*customers, other], longer
        rota.book(shift, end)
        # Where orders add up, the next one may need a shift of its own.
        waiting = [point for point in customers if _adds_up(rota, point)]
        due = [point for point in due if point not in customers] + waiting
    return rota.program


def _adds_up(rota: Rota, point: int) -> bool:
    return bool(rota.open_orders.get(point)) and rota.instance.call_ins[point].orders_add_up
