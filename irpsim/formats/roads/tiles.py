"""Valhalla's graph of a map's roads. It is built once, by a program that comes with the library."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zlib
from copy import deepcopy
from pathlib import Path
from typing import Any

from irpsim.domain.road_map import RoadMap
from irpsim.errors import InputError
from irpsim.formats.roads import cache
from irpsim.system import progress
from irpsim.system.processes import available_cores

_STAGES = {  # what the builder's log says, and what we say
    "Parsing ways": "reading the roads",
    "Parsing nodes": "reading their points",
    "Creating graph edges": "joining them",
    "Enhancing local graph": "working out speeds and turns",
    "Creating shortcuts": "finding the main roads",
    "Validating": "checking the result",
}
_OUTSIDE_DATA = ("traffic_extract", "admin", "landmarks", "timezone", "transit_dir", "transit_feeds_dir")


def configuration(tiles: Path) -> dict[str, Any]:
    """Valhalla's defaults, less the data that they look for elsewhere on the machine."""
    import valhalla

    config: dict[str, Any] = deepcopy(valhalla.get_config(tile_extract="", tile_dir=tiles))
    for key in _OUTSIDE_DATA:
        config["mjolnir"].pop(key, None)
    config["additional_data"] = {}
    return config


def tiles_of(road_map: RoadMap, folder: Path) -> Path:
    """Their folder. They are built unless they are there and whole."""
    from filelock import FileLock, Timeout

    tiles = folder / "tiles"
    if _are_whole(tiles):
        return tiles
    source = Path(road_map.file)
    if not source.is_file() or cache.digest_of(source) != road_map.sha256:
        raise InputError(f"the map {source.name} that the legs came from is not here")
    with cache.writing():
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            progress.tell(f"waiting for another process that prepares {source.name}")
            lock.acquire()
        try:
            if not _are_whole(tiles):
                _replace(tiles, source)
        finally:
            lock.release()
    return tiles


def _are_whole(tiles: Path) -> bool:
    """Valhalla trusts its tiles: a missing one is a hole in the map, and a damaged one may crash it."""
    try:
        return bool(listed := cache.read_json(tiles / "checksums")) and listed == _checksums(tiles)
    except OSError:
        return False


def _checksums(tiles: Path) -> dict[str, int]:
    return {
        tile.relative_to(tiles).as_posix(): zlib.crc32(tile.read_bytes()) for tile in tiles.rglob("*.gph")
    }


def _replace(tiles: Path, source: Path) -> None:
    for leftover in tiles.parent.glob("tiles*"):  # damaged, or of a build that was killed
        shutil.rmtree(leftover, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix="tiles-", dir=tiles.parent) as scratch:
        built = Path(scratch, "built")
        built.mkdir()
        _build(source, built)
        if not (checksums := _checksums(built)):
            raise InputError(f"{source}: there are no roads in this map")
        cache.write_json(built / "checksums", checksums)
        built.rename(tiles)


def _build(source: Path, tiles: Path) -> None:
    import valhalla

    config = configuration(tiles)
    config["logging"] = {"type": "std_out", "color": False}
    config_file = tiles.with_name("config.json")
    config_file.write_text(json.dumps(config))
    package = Path(valhalla.__file__).parent
    environment = dict(os.environ)
    if sys.platform == "win32":  # where the wheel keeps the builder's libraries
        environment["PATH"] = f"{package.with_name('pyvalhalla.libs')};{environment.get('PATH', '')}"
    builder = package / "bin" / "valhalla_build_tiles"
    command = [str(builder), "-c", str(config_file), "-j", str(available_cores()), str(source.resolve())]
    progress.tell(f"preparing the map {source.name} ({source.stat().st_size / 1e6:,.1f} MB), only this once")
    stages, last_line = dict(_STAGES), ""
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
        env=environment,
    ) as process:
        try:
            for line in process.stdout or ():
                last_line = line.strip() or last_line
                if stage := next((stage for stage in stages if stage in line), None):
                    progress.tell(
                        f"  {len(_STAGES) - len(stages) + 1} of {len(_STAGES)}: {stages.pop(stage)}"
                    )
        except BaseException:
            process.kill()
            raise
    if process.returncode:
        said = re.sub(r"^.*?(\[[A-Z]+\]|what\(\):)\s*", "", last_line)
        raise InputError(
            f"{source}: Valhalla could not prepare this map (status {process.returncode}: {said}). "
            "It may be cut off or without roads, or too large for this machine's memory or disk."
        )
