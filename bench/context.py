"""What every section is given."""
import dataclasses
import itertools
import pathlib
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

from bench.meter import Meter
from bench.ompl import Ompl
from bench.problems import Problem

T = TypeVar("T")


@dataclasses.dataclass(frozen=True)
class Bench:
    binary: pathlib.Path
    release: pathlib.Path
    ompl: Ompl
    problems: list[Problem]
    parking: list[Problem]
    scan: pathlib.Path | None
    out: pathlib.Path
    setting: str
    worlds: range | None

    def daemon(self, *flags: str) -> Meter:
        return Meter(*flags, binary=self.binary)

    def both(self, *flags: str) -> Iterator[Meter]:
        """A running daemon of the release, and then one of today's build."""
        for binary in (self.release, self.binary):
            with Meter(*flags, binary=binary) as daemon:
                yield daemon

    def size(self, full: T, quick: T, tiny: T) -> T:
        return {"full": full, "quick": quick, "tiny": tiny}[self.setting]

    def families(self, quick: int | None = 2) -> dict[str, list[Problem]]:
        """The maps by family; in the quick setting, only so many of each."""
        return {family: list(members)[:self.size(None, quick, 1)]
                for family, members in itertools.groupby(self.problems, lambda p: p.family)}


def progress(label: str, items: Iterable[T], total: int = 0) -> Iterator[T]:
    """Yields the items and counts them on standard error: in place, or every few seconds."""
    total = len(items) if isinstance(items, Sized) else total
    live, shown = sys.stderr.isatty(), time.monotonic()
    for done, item in enumerate(items):
        if live or time.monotonic() - shown > 10:
            shown = time.monotonic()
            print(f"  {label}: {done} of {total}", end="\x1b[K\r" if live else "\n",
                  file=sys.stderr, flush=True)
        yield item
    if live:
        print(end="\x1b[K", file=sys.stderr, flush=True)
