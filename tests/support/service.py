"""Start rvgd on a loopback port, in a scratch folder, and talk to it."""
import atexit
import http.client
import pathlib
import socket
import tempfile
from typing import Any

from support.oracle import Json
from support.process import Process
from support.wire import send

ROOT = pathlib.Path(__file__).resolve().parents[2]
SCORING_KEYS = ("known_cost", "slack", "lower_bound", "expect")


def reserved_port() -> int:
    """A port on loopback that the kernel gives to nobody else while this process runs. A server
    that names it can still listen there, with SO_REUSEADDR."""
    holder = socket.socket()
    atexit.register(holder.close)
    holder.bind(("127.0.0.1", 0))
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    return int(holder.getsockname()[1])


def plan_request(name: str, query: Json, **options: Any) -> Json:
    """The /plan body for an entry of a NAME.queries.json file."""
    fields = {key: value for key, value in query.items() if key not in SCORING_KEYS}
    return {"environment": name, **fields, **options}


class Client:
    """Each call has a connection of its own, so threads may share a client."""

    def __init__(self, port: int) -> None:
        self.port = port

    def call(self, method: str, route: str, body: Any = None,
             headers: dict[str, str] | None = None) -> tuple[int, Any]:
        """Return (status, body), the body parsed if it is JSON."""
        answer = send(self.port, method, route, body,
                      {"Content-Type": "application/json", **(headers or {})})
        return answer.status, answer.content

    def put(self, name: str, environment: Json) -> Any:
        status, body = self.call("PUT", f"/environments/{name}", environment)
        if status not in (200, 201):
            raise RuntimeError(f"PUT {name}: {status} {body}")
        return body

    def plan(self, name: str, query: Json, **options: Any) -> tuple[int, Any]:
        return self.call("POST", "/plan", plan_request(name, query, **options))

    def answers(self, route: str = "/healthz") -> bool:
        try:
            return self.call("GET", route)[0] == 200
        except (OSError, http.client.HTTPException):
            return False


class Service(Client, Process):
    """A daemon in a scratch folder, for the length of a `with` block."""

    def __init__(self, *flags: str, environments: pathlib.Path | None = None,
                 binary: pathlib.Path | str = "build/rvgd") -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="rvgd-")
        Process.__init__(self, ROOT / binary, pathlib.Path(self.scratch.name), flags, environments)

    def __enter__(self) -> "Service":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self.scratch.cleanup()
