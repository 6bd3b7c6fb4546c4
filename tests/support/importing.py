"""The two ways to import a map: `rvgd import`, and a multipart PUT."""
import json
import pathlib
import subprocess
from collections.abc import Iterable
from typing import Any

from support.daemon import RVGD

Part = tuple[str, str | bytes]
SEPARATOR = b"part-ends-here"


def run_import(*arguments: Any, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([RVGD, "import", *map(str, arguments)], input=stdin, capture_output=True)


def imported(*arguments: Any, stdin: bytes = b"") -> tuple[Any, str]:
    """The environment, and the warnings."""
    done = run_import(*arguments, stdin=stdin)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr.decode()


def refusal(*arguments: Any, stdin: bytes = b"") -> str:
    """The message of an import that must fail."""
    done = run_import(*arguments, stdin=stdin)
    last_line = done.stderr.decode().splitlines()[-1] if done.stderr else ""
    assert done.returncode in (1, 2) and not done.stdout, done
    assert last_line.startswith("rvgd import: ") and "warning" not in last_line[:21], done
    return last_line


def multipart(parts: Iterable[Part]) -> tuple[bytes, dict[str, str]]:
    """A body and its headers."""
    body = b"".join(
        b'--%s\r\nContent-Disposition: form-data; name="%s"\r\n\r\n%s\r\n'
        % (SEPARATOR, key.encode(), value.encode() if isinstance(value, str) else value)
        for key, value in parts)
    return (body + b"--%s--\r\n" % SEPARATOR,
            {"Content-Type": f"multipart/form-data; boundary={SEPARATOR.decode()}"})


def put_parts(daemon: Any, name: str, parts: Iterable[Part]) -> Any:
    return daemon.call("PUT", f"/environments/{name}", *multipart(parts))


def write_files(folder: pathlib.Path, files: dict[str, str | bytes]) -> pathlib.Path:
    """Returns the path of the first."""
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / next(iter(files))
