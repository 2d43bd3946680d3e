"""Turns an edit as the page sends it into a call of the solver's editor, and a label for undo."""

from collections.abc import Mapping
from typing import Any

from irpsim import InputError, Instance, Source, limits
from irpsim.text.dates import minute_of
from irpsim.text.wording import Wording
from solver.editing import Edited, Editor, Slot


class Fields:
    """The JSON object of a request. A field of the wrong kind is an error."""

    def __init__(self, data: object) -> None:
        if not isinstance(data, Mapping):
            raise InputError("the request must be a JSON object")
        self._data: Mapping[str, Any] = data

    def text(self, name: str) -> str:
        if not isinstance(value := self._data.get(name), str):
            raise InputError(f"{name}: must be text")
        return value

    def amount(self, name: str) -> float:
        value = self._data.get(name)
        if type(value) not in (int, float) or not abs(self._data[name]) <= limits.AMOUNT:
            raise InputError(f"{name}: must be a number")
        return float(self._data[name])

    def whole(self, name: str) -> int:
        if (value := self.optional(name)) is None:
            raise InputError(f"{name}: is missing")
        return value

    def optional(self, name: str) -> int | None:
        value = self._data.get(name)
        if value is not None and (type(value) is not int or abs(value) > limits.INTEGER):
            raise InputError(f"{name}: must be a whole number")
        return value

    def minute(self, name: str, instance: Instance) -> int | None:
        """A number, or a time as people type it."""
        if isinstance(value := self._data.get(name), str):
            return minute_of(instance, value, name)
        return self.optional(name)


def apply(editor: Editor, fields: Fields) -> tuple[Edited, str]:
    instance, words = editor.instance, Wording(editor.instance)
    kind = fields.text("kind")
    if kind == "add-stop":
        point = fields.whole("point")
        return editor.add_stop(point, _slot(instance, fields)), f"Add a stop at {words.point(point)}"

    shift = fields.whole("shift")
    if kind == "remove-shift":
        return editor.remove_shift(shift), f"Remove shift {shift}"
    if kind == "move-shift":
        start = fields.minute("start", instance)
        driver, trailer = fields.optional("driver"), fields.optional("trailer")
        label = f"Move shift {shift}" + ("" if driver is None else f" to {words.driver(driver)}")
        return editor.move_shift(shift, start, driver, trailer), label

    stop = fields.whole("stop")
    point = editor.point_of(shift, stop)
    if kind == "move-stop":
        return editor.move_stop(
            shift, stop, _slot(instance, fields)
        ), f"Move the stop at {words.point(point)}"
    if kind == "remove-stop":
        return editor.remove_stop(shift, stop), f"Remove the stop at {words.point(point)}"
    if kind == "set-quantity":
        quantity = fields.amount("quantity")
        signed = -quantity if isinstance(instance.sites.get(point), Source) else quantity
        return editor.set_quantity(
            shift, stop, signed
        ), f"Set {words.quantity(quantity)} at {words.point(point)}"
    raise InputError(f"kind: {kind[:40]!r} is not an edit")


def _slot(instance: Instance, fields: Fields) -> Slot:
    return Slot(
        shift=fields.optional("to"),
        position=fields.optional("position"),
        arrival=fields.minute("arrival", instance),
        driver=fields.optional("driver"),
        trailer=fields.optional("trailer"),
    )
