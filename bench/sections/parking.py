"""A car's parking manoeuvres, such as TPCAP's, in both directions and beside RRTConnect."""
import math

from bench.context import Bench, progress
from bench.problems import FREE_REVERSING
from bench.report import Report, mean, median
from bench.sections.drives import solve_all
from support.oracle import Checker

PEER_SECONDS = 1


def run(bench: Bench) -> Report:
    report, lengths, ours, peers = Report(), [], [], []
    if not bench.parking:
        return Report(blocks=["Not measured: this section needs `--parking`."])
    for problem in progress("cases", bench.parking[:bench.size(None, None, 2)]):
        queries = [{**p.query, **FREE_REVERSING} for p in (problem, problem.reversed())]
        with bench.daemon() as daemon:
            daemon.load(problem.environment)
            checker = Checker(problem.environment, problem.query["robot"])
            lengths.append([a["length"] for a in solve_all(report, daemon, checker, queries)])
            daemon.finish_work()
            ours.append(daemon.warm_ms(queries[0], bench.size(5, 3, 1)))
        peers.append(bench.ompl.first_path(problem, PEER_SECONDS, bench.size(11, 3, 1)))
    peer_ms = median(ms for ms, _ in peers)
    report.add("Cases", len(lengths))
    for direction, column in zip(("as given", "from goal to start"), zip(*lengths)):
        report.add(f"Solved, {direction}", sum(not math.isnan(length) for length in column))
        report.add(f"Mean length, {direction}", mean(column), digits=4)
    report.add("Median warm plan", median(ours), "ms")
    report.add("Slowest warm plan", max(ours), "ms")
    report.add(f"Solved by RRTConnect within {PEER_SECONDS} s in every run",
               sum(cost is not None for _, cost in peers))
    report.add("RRTConnect's median", peer_ms, "ms")
    report.add("rvgd's median over RRTConnect's", median(ours) / peer_ms, "×")
    report.headline("Parking a car", "ms", median(ours), ompl=peer_ms)
    return report
