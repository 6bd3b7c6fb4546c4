"""Starts, stops and measures an rvgd process."""
import os
import pathlib
import re
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

PATIENCE = 120  # seconds; only a hang takes this long, even under a sanitizer on a busy machine

Found = TypeVar("Found")


def wait_until(condition: Callable[[], Found | None], what: str = "") -> Found:
    """Poll until the condition gives something true, and return that."""
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what or condition}"
        time.sleep(0.005)
    return found


class Process:
    """Keeps its files in folder. Each start takes a free port on loopback.

    launcher is a command that runs the daemon's own, such as ["prlimit", "--fsize=1000"].
    """

    def __init__(self, binary: pathlib.Path, folder: pathlib.Path, flags: Iterable[object],
                 environments: pathlib.Path | None = None, env: dict[str, str] | None = None,
                 launcher: Sequence[str] = ()) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.environments = (environments or folder / "environments").resolve()
        self.db = folder / "graphs.db"
        self.log = folder / "log"
        self.command = [*launcher, str(binary), "--listen", "127.0.0.1:0", "--db", str(self.db),
                        "--environments", str(self.environments), *map(str, flags)]
        self.env = {**os.environ, **(env or {})}
        self.port = 0

    def start(self) -> None:
        with self.log.open("a") as log:
            earlier = self.log.stat().st_size
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, env=self.env,
                                            cwd=self.folder)

        def find_port() -> re.Match[bytes] | None:
            assert self.process.poll() is None, f"rvgd did not start: {self.log_tail()}"
            return re.search(rb'"listening","address":"[^"]*:(\d+)"',
                             self.log.read_bytes()[earlier:])

        try:
            self.port = int(wait_until(find_port, "rvgd to listen")[1])
        except BaseException:
            self.kill()
            raise

    def stop(self) -> int:
        self.process.terminate()
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.kill()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def log_tail(self) -> str:
        return self.log.read_text()[-6000:]

    def cpu_seconds(self) -> float:
        """CPU time of the daemon's threads, ended ones included (Linux's per-process clock)."""
        return time.clock_gettime((~self.process.pid << 3) | 2)

    def peak_mb(self) -> float:
        return self._status_mb("VmHWM")

    def resident_mb(self) -> float:
        return self._status_mb("VmRSS")

    def _status_mb(self, field: str) -> float:
        status = pathlib.Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1024
