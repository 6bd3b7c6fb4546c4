"""Start rvgd on a loopback port, in a scratch folder, and talk to it."""
import http.client
import json
import pathlib
import socket
import subprocess
import tempfile
import time
from typing import Any

from support.oracle import Json

ROOT = pathlib.Path(__file__).resolve().parents[2]
SCORING_KEYS = ("known_cost", "slack", "lower_bound", "expect")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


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
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        try:
            connection.request(method, route, body,
                               {"Content-Type": "application/json", **(headers or {})})
            reply = connection.getresponse()
            data = reply.read()
        finally:
            connection.close()
        is_json = data and "json" in reply.getheader("Content-Type", "")
        return reply.status, json.loads(data) if is_json else data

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


class Service(Client):
    """A daemon that runs for the length of a `with` block."""

    def __init__(self, *flags: str, environments: pathlib.Path | None = None,
                 binary: pathlib.Path | str = "build/rvgd") -> None:
        super().__init__(0)
        self.scratch = tempfile.TemporaryDirectory(prefix="rvgd-")
        self.folder = pathlib.Path(self.scratch.name)
        self.environments = environments or self.folder / "environments"
        self.db = self.folder / "graphs.db"
        self.log = self.folder / "log"
        self.command = [str(ROOT / binary), "--environments", str(self.environments.resolve()),
                        "--db", str(self.db), *flags]

    def __enter__(self) -> "Service":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.scratch.cleanup()

    def start(self) -> None:
        self.port = free_port()
        with self.log.open("a") as out:
            self.process = subprocess.Popen([*self.command, "--listen", f"127.0.0.1:{self.port}"],
                                            stdout=out, stderr=out, cwd=self.folder)
        deadline = time.monotonic() + 60
        while self.process.poll() is None and time.monotonic() < deadline:
            if self.answers():
                return
            time.sleep(0.01)
        self.process.kill()
        raise RuntimeError(f"rvgd did not start: {self.log.read_text()[-300:]!r}")

    def stop(self) -> int:
        self.process.terminate()
        return self.process.wait(60)

    def cpu_seconds(self) -> float:
        """CPU time of the daemon's threads, ended ones included (Linux's per-process clock)."""
        return time.clock_gettime((~self.process.pid << 3) | 2)

    def peak_mb(self) -> float:
        return self._status_mb("VmHWM")

    def resident_mb(self) -> float:
        return self._status_mb("VmRSS")

    def _status_mb(self, field: str) -> float:
        status = pathlib.Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1024
