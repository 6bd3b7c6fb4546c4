"""Usage: draw_picture.py DAEMON FILE.svg. Writes the daemon's picture of the README's plan."""
import pathlib
import sys

from support.service import ROOT, Service

REQUEST = {"environment": "warehouse", "robot": "stacker", "start": "dock-1", "goal": "aisle-3"}


def main(daemon: str, output: str) -> None:
    with Service(environments=ROOT / "examples/environments", binary=daemon) as service:
        status, picture = service.call("POST", "/plan", REQUEST, {"Accept": "image/svg+xml"})
    if status != 200:
        sys.exit(f"The plan failed: {picture}")
    pathlib.Path(output).write_bytes(picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
