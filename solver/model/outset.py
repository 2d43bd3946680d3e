"""What the search starts from: the tanks' levels if it brings nothing, and the fleet as it stands."""

from irpsim import Instance, Order
from solver.model.quantities import Quanta, quanta, require_within_range, running_total


class Outset:
    """Quantities are in quanta. `levels[point][h]` is the level at the end of step `h`."""

    def __init__(self, instance: Instance) -> None:
        require_within_range(instance)
        self.now = self.first_step = 0
        self.levels: dict[int, Quanta] = {
            point: quanta(tank.initial_level) - running_total(tank.forecast[: instance.horizon])
            for point, tank in instance.tanks.items()
        }
        self.opening_levels = {point: quanta(tank.initial_level) for point, tank in instance.tanks.items()}
        self.loads = [quanta(trailer.initial_quantity) for trailer in instance.trailers]
        self.trailers_free = [0] * len(instance.trailers)
        self.drivers_free = [0] * len(instance.drivers)

    def received(self, point: int, order: Order) -> int:
        return 0
