"""Checks answers against openapi.yaml."""
import functools
import re
from collections.abc import Mapping
from typing import Any

import jsonschema
import yaml

from support.service import ROOT

DESCRIPTION = yaml.load((ROOT / "openapi.yaml").read_text(), yaml.CSafeLoader)


def resolved(node: Any) -> Any:
    """A copy with every $ref replaced, in which an object may have no undescribed member."""
    if isinstance(node, list):
        return [resolved(item) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        steps = node["$ref"].split("/")[1:]
        return resolved(functools.reduce(lambda at, step: at[step], steps, DESCRIPTION))
    copy = {key: resolved(value) for key, value in node.items() if key != "properties"}
    if "properties" not in node:
        return copy
    members = {name: resolved(member) for name, member in node["properties"].items()}
    return {"additionalProperties": False, **copy, "properties": members}


PATHS = resolved(DESCRIPTION["paths"])
UNROUTED = resolved(DESCRIPTION["components"]["responses"]["NotFound"])


def responses_of(method: str, route: str) -> Any:
    for pattern, operations in PATHS.items():
        if re.fullmatch(re.sub(r"{\w+}", "[^/]+", pattern), route.partition("?")[0]):
            operation = operations.get("get" if method == "HEAD" else method.lower())
            if operation:
                return operation["responses"]
    preflight: dict[str, Any] = {"204": {}} if method == "OPTIONS" else {}
    return {**preflight, **{status: UNROUTED for status in ("400", "401", "403", "404", "405")}}


def check_answer(method: str, route: str, status: int, headers: Mapping[str, str],
                 body: Any) -> None:
    """Assert that the description allows this answer. body is parsed if it is JSON."""
    assert headers["X-Request-Id"]
    if route.startswith("/viewer/") and status == 200:
        return
    response = responses_of(method, route).get(str(status))
    assert response, f"{method} {route} is not described as giving {status}: {body}"
    for name in response.get("headers", {}):
        assert headers[name], f"{name} is missing"
    if "content" not in response:
        assert not body
        return
    kind = headers["Content-Type"].partition(";")[0]
    assert kind in response["content"]
    if "json" in kind and method != "HEAD":
        jsonschema.Draft202012Validator(response["content"][kind]["schema"]).validate(body)
        if "problem" in kind:
            assert (body["status"], body["request_id"]) == (status, headers["X-Request-Id"])
