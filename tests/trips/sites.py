"""Small sites for the tests of trips, and a plan that is checked on its way back."""
import math

from support import clutter
from support.notation import box
from support.oracle import Checker
from support.shapes import rectangle

CART = box(-0.5, -0.3, 0.5, 0.3)
DRIVES = {"holonomic": {"type": "holonomic"}, **clutter.DRIVES}
REVERSING = ["holonomic", "differential", "steered"]


def site(obstacles=(), drive="holonomic", size=(10, 10), footprint=CART, zones=(), **robot):
    return {"boundary": rectangle(*size), "obstacles": list(obstacles), "zones": list(zones),
            "robots": {"r": {"footprint": footprint, "drive": DRIVES[drive], **robot}}}


def placed(footprint, pose):
    cos, sin = math.cos(pose["theta"]), math.sin(pose["theta"])
    return [(pose["x"] + cos * x - sin * y, pose["y"] + sin * x + cos * y) for x, y in footprint]


def displacement(footprint, a, b):
    return max(map(math.dist, placed(footprint, a), placed(footprint, b)))


def ask(daemon, environment, route="/plan", **fields):
    daemon.put("site", environment)
    return daemon.call("POST", route, {"environment": "site", **fields})


def plan(daemon, environment, **fields):
    """The answer, whose path is free and drivable, and whose legs add up."""
    answer = ask(daemon, environment, **fields)
    assert answer.status == 200, answer.json
    answer = answer.json
    blocked = [zone for zone in [*environment.get("zones", []), *fields.get("zones", [])]
               if zone.get("blocked")]
    checker = Checker(environment, None, fields.get("clearance", 0),
                      [*fields.get("obstacles", []), *blocked])
    assert checker.fault(answer["path"]) is None
    assert answer["legs"][-1]["pose"] == len(answer["path"]) - 1
    for key in {"length", "rotation", "cost", "duration"} & set(answer):
        assert math.isclose(sum(leg[key] for leg in answer["legs"]), answer[key], abs_tol=1e-9)
    return answer
