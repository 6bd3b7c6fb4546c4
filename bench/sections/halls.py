"""Growth with the size of a warehouse, and reading a stored graph."""
from statistics import median, quantiles
from typing import NamedTuple

from bench import plots
from bench.context import Bench, progress
from bench.report import Report, table
from support.oracle import Json
from support.warehouse import warehouse


class Figures(NamedTuple):
    corners: int
    build_ms: float
    load_ms: float
    plan_ms: float
    slow_plan_ms: float
    peak_mb: float


def measure(bench: Bench, environment: Json, queries: list[Json]) -> Figures:
    with bench.daemon() as daemon:
        daemon.load(environment)
        build_ms = daemon.graph(queries[0])
        plans = [daemon.warm_ms(query, 1) for query in queries]
        peak_mb = daemon.peak_mb()
        daemon.stop()
        daemon.start()
        daemon.call("GET", "/environments")  # so that reading the map's file is not counted
        load_ms = daemon.graph(queries[0], "store")
    return Figures(sum(map(len, environment["obstacles"])), build_ms, load_ms, median(plans),
                   quantiles(plans, n=10)[-1], peak_mb)


def typical(bench: Bench, halls: int, robot: str) -> Figures:
    """Every ratio rests on one hall's figures, so those are medians of three runs."""
    environment, queries = warehouse(halls, count=bench.size(100, 20), robot=robot)
    runs = [measure(bench, environment, queries)
            for _ in range(bench.size(3, 1) if halls == 1 else 1)]
    return Figures._make(median(column) for column in zip(*runs))


def run(bench: Bench) -> Report:
    report = Report()
    cases = [(1, "forklift"), *((halls, "amr") for halls in bench.size([1, 2, 4, 10], [1, 10]))]
    results = {case: typical(bench, *case) for case in progress("warehouses", cases)}
    one, ten, forklift = results[1, "amr"], results[10, "amr"], results[1, "forklift"]
    report.target("One hall, `amr`: build", one.build_ms / 1e3, "s", most=1)
    report.target("One hall, `amr`: median refined plan", one.plan_ms, "ms", most=5)
    report.target("One hall, `forklift`: build", forklift.build_ms / 1e3, "s", most=4)
    report.target("One hall, `forklift`: median refined plan", forklift.plan_ms, "ms", most=20)
    report.target("`forklift` over `amr`: build", forklift.build_ms / one.build_ms, "×", most=4)
    report.target("`forklift` over `amr`: plan", forklift.plan_ms / one.plan_ms, "×", most=4)
    report.target("Ten halls: build, over one hall's", ten.build_ms / one.build_ms, "×", most=13)
    report.target("Ten halls: median refined plan", ten.plan_ms, "ms", most=20)
    report.target("Ten halls: peak memory", ten.peak_mb, "MB", most=1000)
    report.target("Building over loading from the store, the least of the rows below",
                  min(row.build_ms / row.load_ms for row in results.values()), "×", least=5)
    report.blocks.append(table(
        ["Halls", "Robot", "Obstacle vertices", "Build, ms", "Load, ms", "Median plan, ms",
         "90th percentile, ms", "Peak memory, MB"],
        [[*case, *row] for case, row in results.items()]))

    def line(field: str) -> list[tuple[float, float]]:
        return [(halls, getattr(row, field)) for (halls, robot), row in results.items()
                if robot == "amr"]

    plots.draw(bench.out / "plots/halls.svg", [
        plots.Panel(title, "halls", unit, lines, log_x=False) for title, unit, lines in (
            ("Graph", "CPU ms", {"build": line("build_ms"), "load": line("load_ms")}),
            ("Refined plan", "CPU ms",
             {"median": line("plan_ms"), "90th percentile": line("slow_plan_ms")}),
            ("Memory", "MB", {"peak": line("peak_mb")}))])
    report.plot("halls.svg", "Build time, plan time and memory by the number of halls")
    return report
