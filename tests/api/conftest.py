import ctypes
import mmap
import os
import pathlib
import subprocess
import time

import pytest

DAY_MS = 24 * 60 * 60 * 1000


class Clock:
    """The time of a daemon that is started with `env=clock.env`. It stands still until the test
    advances it, so no stall of the machine makes one of the daemon's time limits pass."""

    def __init__(self, library, file):
        file.write_bytes(bytes(ctypes.sizeof(ctypes.c_longlong)))
        with file.open("r+b") as opened:
            self.ms = ctypes.c_longlong.from_buffer(mmap.mmap(opened.fileno(), 0))
        # The kernel ends a timed wait by the real clock, so one that lagged would make them spin.
        self.ms.value = int(1000 * time.monotonic()) + DAY_MS
        self.env = {"LD_PRELOAD": str(library), "TEST_CLOCK": str(file),
                    "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "")
                    + ":verify_asan_link_order=0"}

    def advance(self, ms):
        self.ms.value += ms


@pytest.fixture(scope="session")
def clock_library(tmp_path_factory):
    library = tmp_path_factory.mktemp("clock") / "clock.so"
    subprocess.run(["cc", "-shared", "-fPIC", pathlib.Path(__file__).with_name("clock.c"),
                    "-o", library], check=True)
    return library


@pytest.fixture
def clock(clock_library, tmp_path):
    return Clock(clock_library, tmp_path / "clock")
