"""A campaign on disk: its settings, and one record and one program for each finished run."""

import re
from collections.abc import Sequence
from pathlib import Path

from irpsim import InputError, Instance
from irpsim.system import files
from irpsim.system.files import StrPath
from solver.records import Record, read_record, write_record


def run_key(instance: Instance, method: str, seed: int) -> str:
    """A run's name in the folder."""
    name = re.sub(r"[^\w.-]+", "_", instance.name, flags=re.ASCII).strip(".")[:60]
    return f"{name}-{instance.fingerprint[:8]}-{method}-{seed}"


class CampaignFolder:
    def __init__(self, path: StrPath) -> None:
        self.path = Path(path)
        self._manifest = self.path / "campaign.json"

    def settings(self) -> Record:
        return dict(read_record(self._manifest, "settings", "instances")["settings"])

    def runs(self) -> list[Record]:
        return [
            read_record(path, "key", "status", "parameters")
            for path in sorted(self.path.glob("runs/[!.]*.json"))
        ]

    def open(self, settings: Record, instances: Sequence[Instance]) -> None:
        """Begin the campaign, or go on with it if these runs can stand beside those that it has."""
        saved = read_record(self._manifest, "settings", "instances") if self._manifest.exists() else {}
        for name, value in saved.get("settings", {}).items():
            if settings.get(name) != value:
                raise InputError(
                    f"{self.path}: this campaign runs with {name.replace('_', ' ')} {value}, not "
                    f"{settings.get(name)}; results are not mixed, so choose another folder"
                )
        known = saved.get("instances", {})
        for instance in instances:
            if known.setdefault(instance.name, instance.fingerprint) != instance.fingerprint:
                raise InputError(f"{self.path}: this campaign has a different instance named {instance.name}")
        write_record(self._manifest, {"format": "irpsim-campaign", "settings": settings, "instances": known})

    def save(self, record: Record, attachments: dict[str, str]) -> None:
        """The record goes last, since it is what marks the run as done."""
        for name, content in attachments.items():
            files.write_atomically(self.path / name, content)
        write_record(self.path / "runs" / f"{record['key']}.json", record)
