"""One, ten and a hundred halls: builds, plans, matrices, edits and memory, beside the release."""
import math

from bench.context import Bench, progress
from bench.meter import NAME, Meter
from bench.report import Report, comparison, excess_percent, median, percentile, table
from support.oracle import Json
from support.shapes import block
from support.warehouse import warehouse

FIRST, LOAD = "first plan, ms", "first plan after a restart, ms"
PLAN, SLOW = "median plan, ms", "99th percentile, ms"
MATRIX, EDIT, MEMORY = "matrix, ms", "from moving a pallet to the next plan, ms", "peak memory, MB"
ROOMY = ("--memory-mb", "16384")


def edit_ms(daemon: Meter, environment: Json, query: Json, moves: int, by_item: bool) -> float:
    """The release has no route for one item, so it is sent the whole map."""
    def move_and_plan(x: float) -> None:
        pallet = block(x, 21, 1.2, 0.8)
        if by_item:
            status, answer = daemon.call("PUT", f"/environments/{NAME}/obstacles/pallet", pallet)
            if status not in (200, 201):
                raise RuntimeError(f"the edit was answered {status} {answer}")
        else:
            daemon.load({**environment, "obstacles": [*environment["obstacles"], pallet]})
        daemon.solve(query)

    if by_item:
        move_and_plan(30)  # this one only adds the pallet
    return median(daemon.cost_ms(lambda: move_and_plan(33 + 3 * i), with_store=False)[0]
                  for i in range(moves))


def measure(bench: Bench, daemon: Meter, environment: Json, queries: list[Json],
            is_today: bool) -> tuple[dict[str, float], list[float]]:
    """The figures, and the cost of each query."""
    daemon.load(environment)
    figures = {FIRST: daemon.first_plan_ms(queries[0])}
    costs = [daemon.solve(query)["cost"] for query in queries]
    plans = daemon.each_ms(queries)
    figures |= {PLAN: median(plans), SLOW: percentile(plans, 99), MEMORY: daemon.peak_mb()}
    figures[MATRIX] = daemon.matrix_ms(queries[:50])
    daemon.stop()
    daemon.start()
    daemon.call("GET", "/environments")  # so that reading the map's file is not counted
    figures[LOAD] = daemon.first_plan_ms(queries[0], "store")
    if queries[0]["robot"] == "amr":
        figures[EDIT] = edit_ms(daemon, environment, queries[0], bench.size(3, 1, 1), is_today)
    return figures, costs


def compare(bench: Bench, report: Report) -> None:
    rows, many = [], bench.size(10, 10, 2)
    for halls, robot in progress("warehouses", [(1, "amr"), (1, "forklift"), (many, "amr")]):
        environment, queries = warehouse(halls, count=bench.size(200, 100, 3), robot=robot)
        (before, old_costs), (now, costs) = (
            measure(bench, daemon, environment, queries, is_today)
            for daemon, is_today in zip(bench.both(), (False, True)))
        site = f"{halls} hall{'s' * (halls > 1)}, `{robot}`"
        rows += [(f"{site}: {what}", before[what], now[what]) for what in now]
        ratios = [a / b for a, b in zip(costs, old_costs) if not math.isnan(a + b)]
        report.add(f"{site}: mean cost over the release's", excess_percent(ratios), "%")
        if any(math.isnan(a) and not math.isnan(b) for a, b in zip(costs, old_costs)):
            report.faults.append(f"{site}: no path where the release has one")
        if robot == "amr":
            report.headline(f"Plan in {site}", "ms", now[PLAN], before[PLAN])
        if halls == many:
            report.headline("There, a matrix of 50 by 50", "ms", now[MATRIX], before[MATRIX])
            report.headline("There, a pallet's move and a plan", "ms", now[EDIT], before[EDIT])
    report.blocks.append(comparison(rows))


def grow(bench: Bench, report: Report) -> None:
    """Every site starts with the same hall, so the same queries serve all."""
    rows, queries = [], warehouse(count=bench.size(200, 100, 3))[1]
    for halls in progress("sites", bench.size([1, 10, 100], [1, 10, 100], [1, 2])):
        environment = warehouse(halls, count=0)[0]
        with bench.daemon(*ROOMY) as daemon:
            daemon.load(environment)
            first_ms, plans = daemon.first_plan_ms(queries[0]), daemon.each_ms(queries)
            rows.append([halls, f"{sum(map(len, environment['obstacles'])):,}", first_ms,
                         median(plans), percentile(plans, 99), daemon.peak_mb()])
    report.blocks.append(table(["Halls", "Obstacle vertices", "First plan, ms",
                                "Median plan within one hall, ms", "99th percentile, ms",
                                "Peak memory, MB"], rows))


def run(bench: Bench) -> Report:
    report = Report()
    compare(bench, report)
    grow(bench, report)
    return report
