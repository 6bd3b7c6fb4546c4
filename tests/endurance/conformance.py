"""Usage: conformance.py DAEMON SCHEMATHESIS [FLAG...]

Runs schemathesis against openapi.yaml, on a daemon that serves a copy of the examples.
"""
import os
import pathlib
import shutil
import subprocess
import sys

from support.service import ROOT, Service

HERE = pathlib.Path(__file__).resolve().parent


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
    return done.returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
