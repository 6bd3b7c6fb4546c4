#!/usr/bin/env python3
"""A small fleet manager: loads a map, assigns jobs by time, and replans round a blockage.

Start the daemon with `make run`, then: examples/fleet_manager.py [http://127.0.0.1:8080]
It sends the variable RVGD_TOKEN, if set, as its token.
"""
import itertools
import json
import os
import pathlib
import sys
import time
import urllib.error
import urllib.request
from typing import Any

MAP = pathlib.Path(__file__).with_name("depot.geojson")
ENVIRONMENT = "depot"
VEHICLE = {"footprint": [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]],
           "drive": {"type": "differential"},
           "limits": {"speed": 1.5, "reverse_speed": 0.3, "turn_rate": 1, "acceleration": 0.5},
           "defaults": {"minimize": "time", "clearance": 0.1}}
ROBOTS = {"amr-1": {"x": 2, "y": 2, "theta": 0}, "amr-2": {"x": 2, "y": 7, "theta": 0},
          "amr-3": {"x": 22, "y": 12, "theta": 3.14}}
# With no theta, a robot may arrive at any heading.
JOBS = {"pick-north": {"x": 14, "y": 11.5}, "pick-middle": {"x": 15, "y": 7},
        "pick-south": {"x": 10, "y": 2.5}}
SPILL = {"name": "spill", "polygon": [[9, 5.5], [10, 5.5], [10, 8.5], [9, 8.5]], "blocked": True}


class Planner:
    def __init__(self, url: str) -> None:
        self.url = url.rstrip("/")

    def send(self, method: str, route: str, body: bytes, content_type: str) -> Any:
        """Waits and tries again while the daemon is busy or restarting."""
        request = urllib.request.Request(self.url + route, body, {"Content-Type": content_type},
                                         method=method)
        if token := os.environ.get("RVGD_TOKEN"):
            request.add_header("Authorization", f"Bearer {token}")
        for tries_left in range(4, -1, -1):
            try:
                with urllib.request.urlopen(request, timeout=60) as answer:
                    return json.load(answer)
            except urllib.error.HTTPError as error:
                if error.code != 503 or not tries_left:
                    sys.exit(f"{method} {route}: {error.code} {error.read().decode()}")
                time.sleep(int(error.headers.get("Retry-After", 1)))
            except OSError as error:
                sys.exit(f"{self.url}: {error}; is the daemon running?")

    def load_map(self, **parts: str) -> Any:
        """What curl -X PUT -F name=value does."""
        separator = os.urandom(16).hex()
        body = "".join(f'--{separator}\r\nContent-Disposition: form-data; name="{name}"\r\n\r\n'
                       f"{value}\r\n" for name, value in parts.items()) + f"--{separator}--\r\n"
        return self.send("PUT", f"/environments/{ENVIRONMENT}", body.encode(),
                         f"multipart/form-data; boundary={separator}")

    def put(self, item: str, value: Any) -> Any:
        return self.send("PUT", f"/environments/{ENVIRONMENT}/{item}", json.dumps(value).encode(),
                         "application/json")

    def ask(self, route: str, **fields: Any) -> Any:
        body = json.dumps({"environment": ENVIRONMENT, **fields}).encode()
        return self.send("POST", route, body, "application/json")


def assign(planner: Planner) -> dict[str, str]:
    """The job of each robot, at the least total time. A large fleet needs a Hungarian solver."""
    durations = planner.ask("/matrix", starts=list(ROBOTS.values()), goals=list(JOBS.values()),
                            refine=True)["durations"]

    def total(choice: tuple[int, ...]) -> float:
        cells = [row[job] for row, job in zip(durations, choice)]
        return float("inf") if None in cells else sum(cells)

    best = min(itertools.permutations(range(len(JOBS)), len(ROBOTS)), key=total)
    return {robot: list(JOBS)[job] for robot, job in zip(ROBOTS, best)}


def dispatch(planner: Planner, robot: str, job: str, zones: list[Any]) -> Any:
    """A real fleet manager would now publish plan["order"] to the robot over MQTT."""
    plan = planner.ask("/plan", start=ROBOTS[robot], goal=JOBS[job], zones=zones,
                       vda5050={"version": "2.1.0", "manufacturer": "example", "mapId": ENVIRONMENT,
                                "serialNumber": robot, "orderId": f"{job}-{len(zones)}",
                                "trajectory": True})
    print(f"{robot} -> {job}: {plan['length']:.1f} m in {plan['duration']:.1f} s, "
          f"{len(plan['order']['nodes'])} nodes")
    return plan


def main(url: str = "http://127.0.0.1:8080") -> None:
    planner = Planner(url)
    planner.load_map(map=MAP.read_text("utf-8"), boundary="kind=floor")
    loaded = planner.put("robots/amr", VEHICLE)
    print(f"loaded {loaded['name']}", *loaded["warnings"], sep="\n")
    jobs = assign(planner)
    plans = {robot: dispatch(planner, robot, job, []) for robot, job in jobs.items()}

    print("a spill closes the middle aisle")
    for robot, plan in plans.items():
        if not planner.ask("/validate", path=plan["path"], zones=[SPILL])["valid"]:
            dispatch(planner, robot, jobs[robot], [SPILL])


if __name__ == "__main__":
    main(*sys.argv[1:2])
