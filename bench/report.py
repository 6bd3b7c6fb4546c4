"""A section's results, as the Markdown that docs/performance.md holds."""
import dataclasses
import math
import re
import statistics
from collections.abc import Iterable, Sequence


def figure(value: float, digits: int = 3) -> str:
    """So many significant digits, and never an exponent."""
    if not math.isfinite(value):
        return "none"
    places = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    return f"{value:,.{min(places, 3)}f}"


def shown(value: float, unit: str, digits: int = 3) -> str:
    return f"{f'{value:,}' if isinstance(value, int) else figure(value, digits)} {unit}".strip()


def percentile(values: Sequence[float], percent: int) -> float:
    """The least value that so many percent do not exceed; nan if there are none."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1] if values else math.nan


def mean(values: Iterable[float | None]) -> float:
    """nan unless every value is there: a mean of the solved maps alone would flatter."""
    return statistics.fmean([math.nan if value is None else value for value in values]
                            or [math.nan])


def median(values: Iterable[float]) -> float:
    return statistics.median(list(values) or [math.nan])


def excess_percent(ratios: Sequence[float]) -> float:
    """How far the geometric mean lies above 1."""
    return 100 * (statistics.geometric_mean(ratios) - 1) if ratios else math.nan


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        texts = [figure(cell) if isinstance(cell, float) else str(cell) for cell in cells]
        return "| " + " | ".join(texts) + " |"
    return "\n".join([line(head), line(["---"] * len(head)), *map(line, rows)])


def comparison(rows: Iterable[tuple[str, float, float]]) -> str:
    """A table from rows of (what, the release's figure, today's)."""
    return table(["What", "Release 0.1.0", "Today", "Release over today"],
                 [[what, before, now, before / now] for what, before, now in rows])


@dataclasses.dataclass
class Report:
    figures: list[list[str]] = dataclasses.field(default_factory=list)
    blocks: list[str] = dataclasses.field(default_factory=list)
    plots: list[str] = dataclasses.field(default_factory=list)
    headlines: list[list[str]] = dataclasses.field(default_factory=list)
    faults: list[str] = dataclasses.field(default_factory=list)  # wrong answers; they fail the run

    def add(self, what: str, value: float, unit: str = "", digits: int = 3) -> None:
        """A row of the section's first table."""
        self.figures.append([what, shown(value, unit, digits)])

    def headline(self, what: str, unit: str, ours: float, release: float | None = None,
                 ompl: float | None = None, digits: int = 3) -> None:
        """A row of the summary of all sections."""
        self.headlines.append([what, *("" if value is None else shown(value, unit, digits)
                                       for value in (ours, release, ompl))])

    def plot(self, file: str, caption: str) -> None:
        self.plots.append(file)
        self.blocks.append(f"![{caption}](plots/{file})")

    def markdown(self) -> str:
        first = [table(["What", "Measured"], self.figures)] if self.figures else []
        return "\n\n".join(first + self.blocks)


def replace_block(page: str, name: str, text: str) -> str:
    """Puts text between the page's `<!-- bench:NAME -->` and the next `<!-- /bench -->`."""
    block = re.search(f"(?<=<!-- bench:{name} -->\n).*?(?=<!-- /bench -->)", page, re.DOTALL)
    if not block:
        raise ValueError(f"the page has no <!-- bench:{name} --> block")
    return f"{page[:block.start()]}{text}\n{page[block.end():]}"
