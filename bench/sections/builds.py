"""First plans on a scanned map and among curves, beside the release."""
import math
import pathlib

from bench.context import Bench, progress
from bench.meter import NAME, Meter
from bench.report import Report, comparison
from support.importing import multipart
from support.occupancy import joinable_poses
from support.oracle import Json
from support.published_maps import ROBOTS, PublishedMap
from support.shapes import block, rectangle

Row = tuple[str, float, float]


def upload_scan(daemon: Meter, scan: pathlib.Path, robot: str) -> Json:
    route = f"/environments/{NAME}"
    status, answer = daemon.call("PUT", route, *multipart(PublishedMap(str(scan)).parts(robot)))
    if status != 201:
        raise RuntimeError(f"{scan}: {answer}")
    return dict(daemon.call("GET", route)[1])


def scan_rows(bench: Bench, scan: pathlib.Path) -> list[Row]:
    rows = []
    query: Json = {}
    for robot in progress("robots", list(ROBOTS)[:bench.size(None, None, 1)]):
        times = []
        for daemon in bench.both():
            environment = upload_scan(daemon, scan, robot)
            if not query:  # with room for each of the robots
                query["start"], query["goal"] = joinable_poses(environment, 0.5, 0.001, 1)[0]
            times.append(daemon.first_plan_ms(query))
        rows.append((f"`{scan.stem}`, {robot}: first plan, ms", times[0], times[1]))
    return rows


def round_tanks(points: int) -> Json:
    """Twelve tanks, 4 m across and drawn with so many points each, with 2 m between them."""
    return {"boundary": rectangle(26, 20), "robots": {"amr": {"footprint": block(0, 0, 1.2, 0.8)}},
            "obstacles": [[[x + 2 * math.cos(i * math.tau / points),
                            y + 2 * math.sin(i * math.tau / points)] for i in range(points)]
                          for x in (4, 10, 16, 22) for y in (4, 10, 16)]}


def curve_row(bench: Bench, points: int) -> Row:
    query = {"start": {"x": 1, "y": 1, "theta": 0}, "goal": {"x": 25, "y": 19, "theta": 0}}
    times = []
    for daemon in bench.both():
        daemon.load(round_tanks(points))
        times.append(daemon.first_plan_ms(query))
    return f"Tanks of {points} points: first plan, ms", times[0], times[1]


def run(bench: Bench) -> Report:
    report, points = Report(), bench.size(32, 32, 6)
    coarse, fine = curve_row(bench, points), curve_row(bench, 10 * points)
    report.blocks.append(comparison([
        *(scan_rows(bench, bench.scan) if bench.scan else []), coarse, fine,
        ("Ten times the points: times as long", fine[1] / coarse[1], fine[2] / coarse[2])]))
    return report
