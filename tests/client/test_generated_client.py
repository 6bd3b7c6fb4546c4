"""The manual's Python program runs on a client that is generated from the daemon's description."""
import json
import os
import pathlib
import re
import subprocess

from support.contract import DESCRIPTION
from support.service import ROOT

GENERATOR = pathlib.Path(os.environ["CLIENT_GENERATOR"])
WAREHOUSE = json.loads((ROOT / "examples/environments/warehouse.json").read_text())

ROUND_TRIP = """
import json
from rvgd_client.api.default import get_environment
print(json.dumps(get_environment.sync("warehouse", client=client).to_dict()))
"""


def run(folder, *command):
    path = f"{GENERATOR.parent}:{os.environ['PATH']}"
    return subprocess.check_output(command, cwd=folder, text=True, env={**os.environ, "PATH": path})


def test_a_generated_client_plans_and_reads_an_environment_whole(daemon, tmp_path):
    places = {"a": {"x": 3, "y": 3, "yaw": 1}, "b": {"position": {"x": 3, "y": 3}}}
    environment = {**WAREHOUSE, "places": {**WAREHOUSE["places"], **places}}
    daemon.put("warehouse", environment)
    run(tmp_path, GENERATOR, "generate", "--url", f"{daemon.url}/openapi.yaml", "--meta", "none")
    operations = [method for route in DESCRIPTION["paths"].values() for method in route
                  if method != "parameters"]
    assert len(list(tmp_path.glob("rvgd_client/api/default/[a-z]*.py"))) == len(operations)

    manual = (ROOT / "docs/api.md").read_text()
    [program] = re.findall(r"^```python\n(.*?)^```", manual, re.M | re.S)
    program = program.replace("http://127.0.0.1:8080", daemon.url) + ROUND_TRIP
    printed, read = run(tmp_path, GENERATOR.with_name("python"), "-c", program).splitlines()
    plan = daemon.plan("warehouse", robot="cart", start={"x": 2.5, "y": 3, "theta": 0},
                       goal=["aisle-1", "aisle-3"]).json
    assert printed == f"{plan['goal_index']} {plan['duration']} {plan['path'][0]['motion']}"
    assert json.loads(read) == environment
