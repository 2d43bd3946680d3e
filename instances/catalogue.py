"""The 31 official instances and the ratios published for them. `docs/benchmarks.md` credits the sources."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import MappingProxyType

from irpsim import Instance
from irpsim.domain.validation import require_type

PUBLICATIONS = {
    "paper_ils": "ILS of Alonso-Pecina et al. 2024",
    "challenge_best": "Best of the challenge",
    "mfsr": "He et al. 2020",
    "hss": "Kheiri 2020",
    "hexaly": "Hexaly",
    "snider_2026": "Snider 2026",
}


@dataclass(frozen=True)
class Official:
    """`sha256` is that of the organisers' file, and `fingerprint` that of its data, where we know it."""

    name: str
    sha256: str
    fingerprint: str
    published: Mapping[str, float]

    @property
    def best_published(self) -> float:
        return min(self.published.values())

    def gap(self, ratio: float) -> float:
        """In percent of the best published ratio, at the six decimals that it was published with."""
        return 100 * (round(ratio, 6) / self.best_published - 1)


@cache
def catalogue() -> Mapping[str, Official]:
    with Path(__file__).with_name("catalogue.csv").open(newline="") as table:
        rows = list(csv.DictReader(table))
    entries = {}
    for row in rows:
        published = {source: float(row[source]) for source in PUBLICATIONS if row[source]}
        entries[row["instance"]] = Official(row["instance"], row["sha256"], row["fingerprint"], published)
    return MappingProxyType(entries)


def identify(instance: Instance) -> Official | None:
    """The official instance with this content, whatever the file was called or how it was saved."""
    require_type("instance", instance, Instance)
    entries = catalogue().values()
    return next((entry for entry in entries if entry.sha256 == instance.file_sha256), None) or next(
        (entry for entry in entries if entry.fingerprint == instance.fingerprint), None
    )


def comparison(instance: Instance, ratio: float | None) -> dict[str, str | float | None]:
    """The JSON fields that place a ratio among the published ones; none for other instances."""
    if (official := identify(instance)) is None:
        return {}
    gap = official.gap(ratio) if ratio else None
    return {"official": official.name, "best_published": official.best_published, "gap_percent": gap}
