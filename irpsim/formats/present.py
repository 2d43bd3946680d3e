"""The present, from a moment and readings in any form that users give them."""

import os
from collections.abc import Iterable, Mapping

from irpsim.domain.calendar import Moment
from irpsim.domain.present import Present, Reading
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program
from irpsim.errors import FieldError, InputError
from irpsim.system.files import StrPath
from irpsim.text.dates import minute_of
from irpsim.text.readings import in_numbers, outside
from irpsim.text.wording import Wording

Readings = StrPath | Mapping[int | str, float] | Iterable[Reading]  # a table, levels by site, or a list


def present_of(
    instance: Instance, now: Moment | None, readings: Readings | None, program: Program | None
) -> Present | None:
    """Without `now`, the present is the last reading, or the start if a dated plan began before it."""
    began_earlier = program is not None and any(shift.start < 0 for shift in program.shifts)
    if now is None and readings is None and not (began_earlier and instance.calendar):
        return None
    minute = None if now is None else minute_of(instance, now, "now")
    if minute is not None and not 0 <= minute <= instance.end:
        raise InputError(f"now: {outside(instance, minute)}")
    taken = _gathered(instance, readings, minute)
    if minute is None:
        minute = max((reading.time for reading in taken if isinstance(reading.time, int)), default=0)

    tanks, trailers = [], []
    if began_earlier:  # the instance tells what is on board at its start, whatever those shifts did
        trailers = [(0, number, trailer.initial_quantity) for number, trailer in enumerate(instance.trailers)]
    for reading in taken:
        time = reading.time if isinstance(reading.time, int) else minute
        if isinstance(reading.site, int):
            tanks.append((time, reading.site, reading.level))
        elif isinstance(reading.trailer, int):
            trailers.append((time, reading.trailer, reading.level))
    return Present(
        minute, *(tuple(sorted(kind, key=lambda reading: reading[0])) for kind in (tanks, trailers))
    )


def _gathered(instance: Instance, readings: Readings | None, now: int | None) -> list[Reading]:
    if isinstance(readings, str | os.PathLike):
        from irpsim.formats.tables.readings import read_readings

        return read_readings(readings, instance, now)
    if isinstance(readings, Mapping):
        readings = [Reading(site=site, level=level) for site, level in readings.items()]
    words = Wording(instance)
    try:
        return [in_numbers(reading, instance, words, now) for reading in readings or ()]
    except FieldError as error:
        raise InputError(f"readings, {error}") from None
