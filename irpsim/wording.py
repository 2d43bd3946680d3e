"""What messages call the points, drivers, trailers, shifts and minutes of one instance and program."""

from irpsim import phrases
from irpsim.problem import BASE, Instance
from irpsim.program import Program


class Wording:
    """Without an instance, everything goes by its number."""

    def __init__(self, instance: Instance | None = None, program: Program | None = None) -> None:
        self._labels = program.file_labels if program else {}

    def moment(self, minute: int) -> str:
        return phrases.moment(minute)

    def point(self, point: int) -> str:
        return f"point {point}"

    def place(self, point: int) -> str:
        return "the base" if point == BASE else self.point(point)

    def customer(self, point: int) -> str:
        return f"customer {point}"

    def driver(self, number: int) -> str:
        return f"driver {number}"

    def trailer(self, number: int) -> str:
        return f"trailer {number}"

    def shift(self, number: int) -> str:
        label = self._labels.get(number)
        return f"shift {number}" + ("" if label is None else f" (shift {label} in the file)")


NUMBERED = Wording()
