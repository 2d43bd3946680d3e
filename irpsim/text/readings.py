"""A reading in names and dates, turned into an instance's numbers and minutes."""

from dataclasses import replace

from irpsim.domain.present import Reading
from irpsim.domain.problem import Instance
from irpsim.errors import FieldError
from irpsim.text.dates import minute_of
from irpsim.text.wording import Wording


def in_numbers(reading: Reading, instance: Instance, words: Wording, now: int | None) -> Reading:
    """Raises FieldError for what the instance has no gauge for, and for a time that cannot be."""
    field = "site" if reading.trailer is None else "trailer"
    try:
        names = words.sites if field == "site" else words.trailers
        number = names.find(getattr(reading, field), or_number=False)
    except ValueError as error:
        raise FieldError(field, str(error)) from None
    if field == "site" and number not in instance.tanks:
        raise FieldError(field, f"{words.point(number)} has no tank")
    if field == "trailer" and not 0 <= number < len(instance.trailers):
        raise FieldError(field, f"there is no trailer {number}")
    time = None if reading.time is None else minute_of(instance, reading.time, "readings, time")
    if time is not None and not 0 <= time <= instance.end:
        raise FieldError("time", outside(instance, time))
    if time is not None and now is not None and time > now:
        raise FieldError("time", f"{words.moment(time)} is after the present, {words.moment(now)}")
    return replace(reading, time=time, **{field: number})


def outside(instance: Instance, minute: int) -> str:
    moment = Wording(instance).moment
    return f"{moment(minute)} is outside the horizon, which runs from {moment(0)} to {moment(instance.end)}"
