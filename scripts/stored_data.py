#!/usr/bin/python3
"""Usage: stored_data.py DAEMON FOLDER

Has the daemon write a small environments folder and cache into FOLDER, with the answers that
tests/api/test_faults.py expects of every later version that opens them.
"""
import contextlib
import json
import pathlib
import shutil
import sqlite3
import sys

from support.service import Service

# It uses every member that an environment file may have.
CELL = {
    "$schema": "../../../../../schema/environment.schema.json",
    "description": "A wall and a cage",
    "projection": {"note": "kept, and not used"},
    "boundary": [[0, 0], [12, 0], [12, 8], [0, 8]],
    "obstacles": [[[5, 0], [7, 0], [7, 5], [5, 5]],
                  {"name": "Käfig", "polygon": [[9, 5], [12, 5], [12, 8], [9, 8]],
                   "holes": [[[9.5, 5.5], [11.5, 5.5], [11.5, 7.5]]]}],
    "zones": [{"name": "slow", "polygon": [[4, 5], [8, 5], [8, 8], [4, 8]], "speed": 0.5},
              {"polygon": [[0, 6], [2, 6], [2, 8], [0, 8]], "blocked": True, "robots": ["tug"],
               "holes": [[[0.5, 6.5], [1.5, 6.5], [1.5, 7.5]]]},
              {"polygon": [[2, 7], [3, 7], [3, 8]], "cost_factor": 2, "direction": 0,
               "robots": ["tug"]}],
    "robots": {
        "tug": {"footprint": [[-0.3, -0.3], [0.9, -0.3], [0.9, 0.3], [-0.3, 0.3]],
                "drive": {"type": "steered", "turning_radius": 0.8, "reverse": True},
                "limits": {"speed": 1.5, "reverse_speed": 0.5, "turn_rate": 0.8,
                           "acceleration": 0.5},
                "defaults": {"reverse_factor": 3, "cusp_length": 1, "minimize": "time",
                             "preferred_clearance": 0.3, "via_tolerance": 0.1}},
        "amr": {"footprint": [[-0.6, -0.4], [0.6, -0.4], [0.6, 0.4], [-0.6, 0.4]], "prebuild": [],
                "defaults": {"alpha": 1, "beta": 0.5, "resolution": 8, "max_resolution": 16,
                             "anytime": False, "refine": True, "clearance": 0.05,
                             "start_tolerance": 0.1, "goal_tolerance": 0.1, "max_step": 2,
                             "timeout_ms": 60000}},
        "ell": {"footprint": [[-0.4, -0.4], [0.6, -0.4], [0.6, 0], [0, 0], [0, 0.4], [-0.4, 0.4]]}},
    "places": {"dock": {"x": 2, "y": 2, "theta": 0}, "bay": {"x": 10, "y": 2}},
}
PLANS = [{"environment": "cell", "robot": robot, "start": "dock", "goal": "bay", "resolution": 8,
          "clearance": clearance, "beta": 0.5} for robot, clearance in [("amr", 0.05), ("ell", 0)]]


def keep(binary: str, folder: pathlib.Path) -> None:
    with Service(binary=binary) as daemon:
        daemon.put("cell", CELL)
        for request in PLANS:
            status, answer = daemon.call("POST", "/plan", request)
            if status != 200:
                sys.exit(f"{request} got {answer}")
        listing = daemon.call("GET", "/environments")[1]
        daemon.stop()
        with contextlib.closing(sqlite3.connect(daemon.db)) as cache:
            graph_format, = cache.execute("SELECT max(format) FROM graphs").fetchone()
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(daemon.environments, folder / "environments")
        shutil.copy(daemon.db, folder)
    expected = {**listing, "graph_format": graph_format, "plans": PLANS}
    (folder / "expected.json").write_text(json.dumps(expected, indent=2) + "\n")


if __name__ == "__main__":
    keep(sys.argv[1], pathlib.Path(sys.argv[2]))
