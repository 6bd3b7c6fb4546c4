"""Moves most generated requests into the example warehouse, so that they reach the planner."""
import re
import zlib
from typing import Any

import schemathesis

PLACES = ("dock-1", "dock-2", "aisle-1", "aisle-3")
STOPS = ("start", "goal", "via", "starts", "goals", "path")
# Random values of these mostly end in a refusal, so half of the requests go without them.
RARELY_USABLE = ("obstacles", "clearance", "max_step", "resolution", "max_resolution", "vda5050",
                 "zones")
ROBOTS = ("amr", "cart", "stacker", "tugger")
PATIENT_MS = 10_000


def known_places(stop: Any) -> Any:
    """Replaces well-formed names alone, so that an invalid request stays invalid."""
    if isinstance(stop, list):
        return [known_places(item) for item in stop]
    if isinstance(stop, str) and re.fullmatch("[A-Za-z0-9][A-Za-z0-9._-]{0,63}", stop):
        return PLACES[len(stop) % len(PLACES)]
    return stop


def into_warehouse(stop: Any) -> Any:
    if isinstance(stop, list):
        return [into_warehouse(item) for item in stop]
    if isinstance(stop, str):
        return known_places(stop)
    if stop and "position" in stop:
        return {**stop, "position": into_warehouse(stop["position"])}
    return stop and {**stop, "x": (stop["x"] + 2.5) % 40, "y": (stop["y"] + 3) % 22}


@schemathesis.hook
def before_call(context: Any, case: Any, options: Any) -> None:
    if case.path not in ("/plan", "/matrix", "/validate") or not isinstance(case.body, dict):
        return
    choice = zlib.crc32(ascii(case.body).encode())
    negative = case.meta.generation.mode.is_negative
    if not negative and choice % 8 == 0:
        return
    # A request that times out at once is not read to its end.
    timeout = case.body.get("timeout_ms", PATIENT_MS)
    if type(timeout) in (int, float) and 0 < timeout < PATIENT_MS:
        case.body = {**case.body, "timeout_ms": PATIENT_MS}
    if negative:  # an unknown place would be refused first, and hide the intended fault
        case.body = {key: known_places(value) if key in STOPS else value
                     for key, value in case.body.items()}
        return
    body = {key: into_warehouse(value) if key in STOPS else value
            for key, value in case.body.items() if choice % 2 or key not in RARELY_USABLE}
    if body.get("alpha") == 0 and not body.get("beta"):
        body["beta"] = 1
    case.body = {**body, "environment": "warehouse", "robot": ROBOTS[choice // 8 % len(ROBOTS)]}
