"""Moves most valid requests into the example warehouse, so that they reach the planner."""
import zlib
from typing import Any

import schemathesis

PLACES = ("dock-1", "dock-2", "aisle-1", "aisle-3")
STOPS = ("start", "goal", "via", "starts", "goals", "path")


def into_warehouse(stop: Any) -> Any:
    if isinstance(stop, list):
        return [into_warehouse(item) for item in stop]
    if isinstance(stop, str):
        return PLACES[len(stop) % len(PLACES)]
    return stop and {**stop, "x": (stop["x"] + 2.5) % 40, "y": (stop["y"] + 3) % 22}


@schemathesis.hook
def before_call(context: Any, case: Any, options: Any) -> None:
    if case.path not in ("/plan", "/matrix", "/validate") or not isinstance(case.body, dict):
        return
    if case.meta.generation.mode.is_negative or zlib.crc32(ascii(case.body).encode()) % 8 == 0:
        return
    body = {key: into_warehouse(value) if key in STOPS else value
            for key, value in case.body.items()}
    if body.get("alpha") == 0 and not body.get("beta"):
        body["beta"] = 1
    case.body = {**body, "environment": "warehouse", "robot": "amr"}
