"""The public holidays of a country or one of its regions, from the package `holidays`."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from irpsim.errors import suggestion

NATIONAL = "national"  # in place of a region: only what the whole country keeps
_OTHER_NAMES = {"UK": "GB", "ENGLAND": "GB-ENG", "SCOTLAND": "GB-SCT", "WALES": "GB-WLS"}
_SHARE_OF_REGIONS = 2 / 3  # without a region, a holiday counts if so many keep it
# Their regions are outlying or exceptions, as Alsace is, and the rest of the country has no code but its own.
_NAMES_THE_MAIN_PART = ("DK", "FI", "FR", "NO")
_LEAST_REGIONS = 3  # fewer cannot speak for their country


@dataclass(frozen=True)
class PublicHolidays:
    """Names by date. `regional` are kept in only a part of the country, whether or not they are `taken`."""

    taken: dict[date, str]
    regional: dict[date, str]
    regions: dict[date, list[str]]


def require_country(text: str) -> str:
    """`GB-ENG` for `uk eng`, and `FR` for `France`. Raises ValueError with the cause."""
    import holidays.registry

    names = {name.replace("_", " ").upper(): entry[1] for name, entry in holidays.registry.COUNTRIES.items()}
    names |= {code: entry[1] for entry in holidays.registry.COUNTRIES.values() for code in entry[1:3]}
    names |= _OTHER_NAMES
    typed = " ".join(text.upper().split())
    if typed in names:
        return str(names[typed])
    country, region = [*re.split(r" ?[-_/ ] ?", typed, maxsplit=1), ""][:2]
    if country not in names or "-" in names[country]:
        raise ValueError(
            f"no public holidays are known for {text!r}; write two letters, such as FR, "
            "or a region, such as GB-ENG"
        )
    country = names[country]
    calendar = holidays.country_holidays(country)
    regions = {code.upper(): code for code in (*calendar.subdivisions, NATIONAL)}
    regions |= {name.upper(): code for name, code in calendar.subdivisions_aliases.items()}
    if region not in regions:
        hint = suggestion(region, regions) if len(region) > 3 else ""
        known = ", ".join(calendar.subdivisions) or "none"
        raise ValueError(
            f"{country} has no region {region!r} with its own holidays{hint or f'; it has {known}'}"
        )
    return f"{country}-{regions[region]}"


@lru_cache(8)
def public_holidays(code: str, years: range) -> PublicHolidays:
    """`code` is as `require_country` gives it."""
    import holidays

    country, _, region = code.partition("-")
    whole = holidays.country_holidays(country)
    # Sweden's Christmas Eve is no holiday by name, but the law treats it as one.
    categories = [kind for kind in ("public", "de_facto") if kind in whole.supported_categories]

    def kept_in(region: str | None) -> dict[date, str]:
        return dict(
            holidays.country_holidays(country, region, years, language="en_US", categories=categories)
        )

    if region or country in _NAMES_THE_MAIN_PART:
        return PublicHolidays(kept_in(None if region in (NATIONAL, "") else region), {}, {})
    national, subdivisions = kept_in(None), whole.subdivisions
    names, regions = dict[date, str](), defaultdict[date, list[str]](list)
    for subdivision in subdivisions:
        for day, name in kept_in(subdivision).items():
            if day not in national:
                names.setdefault(day, name)
                regions[day].append(f"{country}-{subdivision}")
    enough = max(_LEAST_REGIONS, _SHARE_OF_REGIONS * len(subdivisions))
    common = {day: name for day, name in names.items() if len(regions[day]) >= enough}
    regional = {
        day: name for day, name in names.items() if not enough <= len(regions[day]) == len(subdivisions)
    }
    return PublicHolidays(national | common, regional, dict(regions))
