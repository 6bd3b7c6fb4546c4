"""Sends most generated requests to a map that exists, so that they get past the look-up."""
import zlib
from typing import Any

import schemathesis

REAL_NAMES = {"environment": "warehouse", "robot": "amr", "start": "dock-1", "goal": "aisle-3"}


@schemathesis.hook
def map_body(context: Any, body: Any) -> Any:
    if not isinstance(body, dict) or zlib.crc32(ascii(body).encode()) % 4 == 0:
        return body
    if isinstance(body.get("environment"), str):
        body = {"robot": "amr", **body}
    return {key: REAL_NAMES.get(key, value) if isinstance(value, str) and value.isascii()
            and value.isalnum() and len(value) < 64 else value for key, value in body.items()}
