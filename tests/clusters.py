"""A real Dask cluster on 127.0.0.1."""

import json
import subprocess
import sys

from support import launch, wait_until


class LocalCluster:
    def __init__(self, cleanup, folder):
        self.cleanup, self.folder = cleanup, folder
        contact = folder / "scheduler.json"
        scheduler = self.start("scheduler", "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"), scheduler)
        self.address = json.loads(contact.read_text())["address"]
        assert self.address.startswith("tcp://127.0.0.1:")

    def start(self, role, *arguments):
        home = (
            self.folder / f"{role}-{len(list(self.folder.iterdir()))}"
        )  # nothing is shared with the campaign
        home.mkdir()
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *map(str, arguments)]
        return self.watch(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))

    def watch(self, process):
        self.cleanup.enter_context(process)
        self.cleanup.callback(process.kill)
        return process

    def worker(self, preload="pass"):
        script = self.folder / "preload.py"
        script.write_text(preload)
        return self.start("worker", self.address, "--nthreads", 1, "--no-nanny", "--preload", script)

    def bench(self, *arguments):
        return self.watch(launch("bench", "tiny", *arguments, "--scheduler", self.address))
