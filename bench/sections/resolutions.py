"""Build time, search time, memory and length against the resolution."""
from statistics import median
from typing import NamedTuple

from bench import plots
from bench.context import Bench, progress
from bench.problems import Problem
from bench.report import Report, figure, mean, table

RESOLUTIONS = (8, 18, 36, 72, 90, 180, 360)


class Figures(NamedTuple):
    build_ms: float
    search_ms: float
    peak_mb: float
    unrefined: float
    refined: float


def measure(bench: Bench, problem: Problem, resolution: int) -> Figures:
    query = {**problem.query, "resolution": resolution}
    with bench.daemon() as daemon:
        daemon.load(problem.environment)
        build_ms = daemon.first_plan_ms(query, refine=False)
        search_ms = daemon.warm_ms(query, 5, refine=False)
        lengths = [daemon.solve(query, refine=refine)["length"] for refine in (False, True)]
        return Figures(build_ms, search_ms, daemon.peak_mb(), *lengths)


def summary(maps: list[Figures]) -> Figures:
    build_ms, search_ms, peak_mb, unrefined, refined = zip(*maps)
    return Figures(median(build_ms), median(search_ms), median(peak_mb), mean(unrefined),
                   mean(refined))


def run(bench: Bench) -> Report:
    report, families = Report(), bench.families()
    results = {(family, n): summary([measure(bench, problem, n) for problem in problems])
               for family, problems in families.items()
               for n in progress(family, bench.size(RESOLUTIONS, RESOLUTIONS[::2], (8, 18)))}
    report.blocks.append(table(
        ["Maps", "Resolution", "First plan, ms", "Search, ms", "Peak memory, MB",
         "Length, unrefined", "Length, refined"],
        [[f"{len(families[family])} {family}", n, *row[:3], figure(row.unrefined, 4),
          figure(row.refined, 4)] for (family, n), row in results.items()]))

    def lines(field: str, suffix: str = "") -> dict[str, list[tuple[float, float]]]:
        return {family + suffix: [(n, getattr(row, field)) for (name, n), row in results.items()
                                  if name == family] for family in families}

    plots.draw(bench.out / "plots/resolutions.svg", [
        plots.Panel("First plan", "resolution", "CPU ms", lines("build_ms"), log_y=True),
        plots.Panel("Search", "resolution", "CPU ms", lines("search_ms")),
        plots.Panel("Peak memory", "resolution", "MB", lines("peak_mb")),
        plots.Panel("Length", "resolution", "mean length",
                    lines("unrefined", ", unrefined") | lines("refined", ", refined"))])
    report.plot("resolutions.svg", "Build time, search time, memory and length by resolution")
    return report
