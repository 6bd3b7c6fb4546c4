"""One HTTP request to a port on loopback."""
import contextlib
import dataclasses
import http.client
import json
from typing import Any

TIMEOUT = 300  # seconds


@dataclasses.dataclass
class Answer:
    status: int
    headers: Any
    body: bytes
    json: Any  # None unless the body is JSON

    @property
    def content(self) -> Any:
        return self.body if self.json is None else self.json

    @property
    def error(self) -> tuple[int, str | None]:
        return self.status, self.json.get("code") if isinstance(self.json, dict) else None


def send(port: int, method: str, route: str, body: Any, headers: dict[str, str]) -> Answer:
    """On a connection of its own. A body that is not bytes is sent as JSON."""
    if body is not None and not isinstance(body, bytes):
        body = json.dumps(body).encode()
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=TIMEOUT)
    with contextlib.closing(connection):
        connection.request(method, route, body, headers)
        reply = connection.getresponse()
        data = reply.read()
    is_json = data and "json" in reply.getheader("Content-Type", "")
    return Answer(reply.status, reply.headers, data, json.loads(data) if is_json else None)
