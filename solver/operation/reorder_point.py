"""The plain rule that many fleets work by. It is the yardstick, and the example of a planner."""

from irpsim import Program
from irpsim.phrases import MINUTES_PER_DAY
from solver.operation.rota import Rota
from solver.operation.situation import Situation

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
    while due:
        customers = [due.pop(0)]
        if (shift := next(filter(None, (rota.route(*crew, customers) for crew in crews)), None)) is None:
            continue
        # The shift takes on the nearest of the others, for as long as it can.
        for other in sorted(due, key=lambda point: instance.travel_times[customers[0], point]):
            if longer := rota.route(shift[0].driver, shift[0].trailer, [*customers, other]):
                shift = longer
                customers.append(other)
                due.remove(other)
        rota.book(*shift)
    return rota.program
