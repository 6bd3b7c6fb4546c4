"""The example client, against a real daemon."""
import re
import subprocess
import sys

import pytest

from examples import fleet_manager
from support.service import ROOT


def test_the_example_assigns_jobs_and_replans_round_a_blocked_aisle(daemon):
    output = subprocess.check_output(
        [sys.executable, ROOT / "examples/fleet_manager.py", daemon.url], text=True)
    before, after = ([(robot, job, float(length), float(time)) for robot, job, length, time in
                      re.findall(r"(\S+) -> (\S+): (\S+) m in (\S+) s", half)]
                     for half in output.split("a spill"))
    assert [line[:3] for line in before] == [
        ("amr-1", "pick-south", 8.0), ("amr-2", "pick-middle", 13.0), ("amr-3", "pick-north", 8.0)]
    # Straight ahead at 1.5 m/s, and 3 s lost to speeding up and braking.
    assert before[1][3] == pytest.approx(13 / 1.5 + 3, abs=0.06)
    # Round a rack's two ends: 21.6 for a point.
    [(robot, job, length, _)] = after
    assert (robot, job) == ("amr-2", "pick-middle") and 21.6 < length < 28


def test_jobs_go_by_time_and_not_by_length(daemon, monkeypatch):
    """Each robot is nearer to the job behind it, but would have to turn round or creep backward."""
    planner = fleet_manager.Planner(daemon.url)
    planner.load_map(map=fleet_manager.MAP.read_text("utf-8"), boundary="kind=floor")
    planner.put("robots/amr", fleet_manager.VEHICLE)
    monkeypatch.setattr(fleet_manager, "ROBOTS", {"east": {"x": 9.8, "y": 1.9, "theta": 0},
                                                  "west": {"x": 10.2, "y": 2.1, "theta": 3.14}})
    monkeypatch.setattr(fleet_manager, "JOBS",
                        {"left": {"x": 4, "y": 2}, "right": {"x": 16, "y": 2}})
    assert fleet_manager.assign(planner) == {"east": "right", "west": "left"}
