"""A dispatcher in a world whose noise the test chooses."""

from support import GOOD

from irpsim.simulation.uncertainty import Noise
from solver.operation.dispatcher import Dispatcher, Routine, Weeks
from solver.operation.tasks import weeks_of

CALM = {"demand_noise": 0, "travel_noise": 0, "runs": 1}
DAY = 1_440
DAILY = Routine(DAY, 21 * DAY)


def keep(situation):
    return situation.last_plan


def situations(instance, plan=GOOD, *, use=1.0, slowness=1.0, routine=DAILY, planner=keep):
    """What the planner was told at each waking, and what was driven."""
    seen = []
    consumption = use * weeks_of(instance, Noise(0, 0), 1, 0).consumption
    weeks = Weeks(consumption, lambda plan: [slowness] * (len(plan.stops) + 1), 1)
    dispatcher = Dispatcher(instance, weeks, routine, lambda s: seen.append(s) or planner(s), plan)
    return seen, dispatcher.simulate()[1]
