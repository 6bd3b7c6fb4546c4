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


def mean(values: Iterable[float | None]) -> float:
    """nan unless every value is there: a mean of the solved maps alone would flatter."""
    return statistics.fmean(math.nan if value is None else value for value in values)


def excess_percent(ratios: Sequence[float]) -> float:
    """How far the geometric mean lies above 1."""
    return 100 * (statistics.geometric_mean(ratios) - 1) if ratios else math.nan


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        texts = [figure(cell) if isinstance(cell, float) else str(cell) for cell in cells]
        return "| " + " | ".join(texts) + " |"
    return "\n".join([line(head), line(["---"] * len(head)), *map(line, rows)])


@dataclasses.dataclass
class Report:
    targets: list[list[str]] = dataclasses.field(default_factory=list)
    blocks: list[str] = dataclasses.field(default_factory=list)
    plots: list[str] = dataclasses.field(default_factory=list)
    faults: list[str] = dataclasses.field(default_factory=list)  # wrong answers; they fail the run

    def target(self, what: str, value: float, unit: str = "", *, most: float | None = None,
               least: float | None = None, digits: int = 3) -> None:
        """A row of the section's first table. Without a bound it is only a figure."""
        shown = f"{value:,}" if isinstance(value, int) else figure(value, digits)
        row = [what, f"{shown} {unit}".strip()]
        if most is not None:
            row += [f"at most {most:g} {unit}".strip(), "yes" if value <= most else "**no**"]
        elif least is not None:
            row += [f"at least {least:g} {unit}".strip(), "yes" if value >= least else "**no**"]
        else:
            row += ["", ""]
        self.targets.append(row)

    def plot(self, file: str, caption: str) -> None:
        self.plots.append(file)
        self.blocks.append(f"![{caption}](plots/{file})")

    def markdown(self) -> str:
        first = [table(["What", "Measured", "Target", "Met"], self.targets)] if self.targets else []
        return "\n\n".join(first + self.blocks)


def replace_block(page: str, name: str, text: str) -> str:
    """Puts text between the page's `<!-- bench:NAME -->` and the next `<!-- /bench -->`."""
    block = re.search(f"(?<=<!-- bench:{name} -->\n).*?(?=<!-- /bench -->)", page, re.DOTALL)
    if not block:
        raise ValueError(f"the page has no <!-- bench:{name} --> block")
    return f"{page[:block.start()]}{text}\n{page[block.end():]}"
