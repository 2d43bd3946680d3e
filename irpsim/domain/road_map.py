"""Which map an instance's legs came from. It lets routes be drawn along the roads; no rule looks at it."""

import re
from dataclasses import dataclass

from irpsim.domain.validation import amount
from irpsim.errors import FieldError

CREDIT = "© OpenStreetMap contributors, ODbL"
CREDIT_URL = "https://www.openstreetmap.org/copyright"


@dataclass(frozen=True)
class Vehicle:
    """What decides which roads are open to it, and its speed on them. By default, a full tanker in Europe."""

    weight_t: float = 40
    height_m: float = 4
    width_m: float = 2.55
    length_m: float = 16.5
    top_speed_kmh: float = 90
    hazmat: bool = False

    def __post_init__(self) -> None:
        # Valhalla would put its own default in the place of a value that is out of its range, without a word.
        amount(self, "weight_t", least=1, most=100)
        amount(self, "height_m", "width_m", least=1, most=10)
        amount(self, "length_m", least=2, most=50)
        amount(self, "top_speed_kmh", least=10, most=140)


@dataclass(frozen=True)
class RoadMap:
    """An OpenStreetMap extract. The cache knows it by `sha256`; only to fill that is `file` needed."""

    file: str
    sha256: str
    vehicle: Vehicle
    credit: str = CREDIT  # must be shown with the roads, and passed on with the legs

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[0-9a-f]{64}", self.sha256):
            raise FieldError("sha256", "is not 64 hexadecimal digits")
