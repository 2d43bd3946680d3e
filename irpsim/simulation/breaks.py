"""When a driver's next break is due."""

import math

from irpsim.domain.fleet import Driver


class BreakClock:
    """Minutes of driving and of duty since the start, the last break or the layover."""

    def __init__(self, driver: Driver) -> None:
        self._most_driving = driver.break_after or math.inf
        self._most_duty = driver.break_after_duty or math.inf
        self.driving = self.duty = 0
        self._overdue_since: int | None = None

    def due(self, minute: int) -> int:
        """When the break fell due, or would if the driver drove on from that minute."""
        return minute + int(self.driving_left()) if self._overdue_since is None else self._overdue_since

    def driving_left(self) -> float:
        return max(0, min(self._most_driving - self.driving, self._most_duty - self.duty))

    def allows_duty(self, minutes: int) -> bool:
        return self.duty + minutes <= self._most_duty

    def drive(self, start: int, minutes: int) -> None:
        if minutes > self.driving_left():
            self._overdue_since = self.due(start)
        self.driving += minutes
        self.duty += minutes

    def work(self, start: int, minutes: int) -> None:
        if self._overdue_since is None and not self.allows_duty(minutes):
            self._overdue_since = start + int(self._most_duty) - self.duty
        self.duty += minutes

    def reset(self) -> None:
        self.driving = self.duty = 0
        self._overdue_since = None
