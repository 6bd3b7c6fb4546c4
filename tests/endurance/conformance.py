"""Usage: conformance.py DAEMON SCHEMATHESIS [FLAG...]

Runs schemathesis against openapi.yaml, on a daemon that serves a copy of the examples.
"""
import collections
import json
import os
import pathlib
import shutil
import subprocess
import sys

from support.service import ROOT, Service

HERE = pathlib.Path(__file__).resolve().parent


def print_planning_outcomes(log: str) -> None:
    """Shows how deep the requests went: a run of nothing but 400s would pass too."""
    outcomes = collections.Counter(
        f"{entry['path']} {entry['status']} {entry.get('code', '')}"
        for entry in map(json.loads, log.split("\n")[:-1])
        if entry.get("method") == "POST" and entry["path"] in ("/plan", "/matrix", "/validate"))
    for outcome, count in sorted(outcomes.items()):
        print(f"{count:8} {outcome}")


def main(binary: str, schemathesis: str, *flags: str) -> int:
    daemon = Service("--memory-mb", "512", "--store-mb", "64", binary=binary)
    shutil.copytree(ROOT / "examples/environments", daemon.environments)
    with daemon:
        done = subprocess.run(
            [ROOT / schemathesis, "--config-file", HERE / "schemathesis.toml", "run",
             ROOT / "openapi.yaml", "--url", f"http://127.0.0.1:{daemon.port}", "--checks", "all",
             "--max-redirects", "0", "--request-timeout", "60", "--continue-on-failure", *flags],
            cwd=daemon.folder,
            env={**os.environ, "SCHEMATHESIS_HOOKS": str(HERE / "schemathesis_hooks.py")})
        if daemon.stop() != 0:
            print(f"The daemon did not exit with 0:\n{daemon.log.read_text()[-4000:]}")
            return 1
        print_planning_outcomes(daemon.log.read_text())
    return done.returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
