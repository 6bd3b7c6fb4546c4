"""The example client, against a real daemon."""
import re
import subprocess
import sys

from support.service import ROOT


def test_the_example_assigns_jobs_and_replans_round_a_blocked_aisle(daemon):
    output = subprocess.check_output(
        [sys.executable, ROOT / "examples/fleet_manager.py", daemon.url], text=True)
    before, after = ([(robot, job, float(length)) for robot, job, length in
                      re.findall(r"(\S+) -> (\S+): (\S+) m", half)]
                     for half in output.split("a spill"))
    assert before == [("amr-1", "pick-south", 8.0), ("amr-2", "pick-middle", 13.0),
                      ("amr-3", "pick-north", 8.0)]
    # Round a rack's two ends: 21.6 for a point.
    [(robot, job, length)] = after
    assert (robot, job) == ("amr-2", "pick-middle") and 21.6 < length < 24
