"""When a driver's next break is due."""

import math

from irpsim.domain.fleet import Driver


class BreakClock:
    """Minutes of driving and of duty since the start, the last break or the layover."""

    def __init__(self, driver: Driver) -> None:
        self._most_driving = driver.break_after or math.inf
        self._most_duty = driver.break_after_duty or math.inf
        self.driving = self.duty = 0

    def driving_left(self) -> float:
        return max(0, min(self._most_driving - self.driving, self._most_duty - self.duty))

    def allows_duty(self, minutes: int) -> bool:
        return self.duty + minutes <= self._most_duty

    def drive(self, minutes: int) -> None:
        self.driving += minutes
        self.duty += minutes

    def work(self, minutes: int) -> None:
        self.duty += minutes

    def reset(self) -> None:
        self.driving = self.duty = 0
