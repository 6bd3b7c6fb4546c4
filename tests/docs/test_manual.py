"""The manual's commands run, give the answers shown, and its links lead somewhere."""
import os
import re
import shutil
import signal
import subprocess

import pytest

from support.daemon import RVGD
from support.process import wait_until
from support.service import ROOT, Client, reserved_port
from transcript import examples, matches, read_answer

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ADDRESS = re.compile(r"(127\.0\.0\.1|localhost):8080")

# Without the variables through which the make that runs these tests would steer another.
SHELL_ENVIRONMENT = {name: value for name, value in os.environ.items()
                     if not name.startswith(("MAKE", "MFLAGS", "RVGD_"))}


@pytest.fixture
def address(tmp_path):
    """Of `make run`, with the daemon under test, and a build folder and a port of its own."""
    port = reserved_port()
    with (tmp_path / "make.log").open("w") as log:
        make = subprocess.Popen(
            ["make", "run", f"--old-file={RVGD}", f"DAEMON={RVGD}", f"BUILD={tmp_path}/build",
             f"LISTEN=127.0.0.1:{port}"],
            cwd=ROOT, env=SHELL_ENVIRONMENT, stdout=log, stderr=log, start_new_session=True)
    try:
        wait_until(lambda: make.poll() is not None or Client(port).answers("/readyz"))
        assert make.poll() is None, (tmp_path / "make.log").read_text()
        yield f"127.0.0.1:{port}"
    finally:
        if make.poll() is None:
            os.killpg(make.pid, signal.SIGKILL)
        make.wait()


@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/vda5050.md",
                                  "docs/tutorial.md"])
def test_commands_give_the_answers_shown(page, address, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "build/rvgd").symlink_to(RVGD)
    # The fixture is `make run`, and this is `make test`; the other targets have tests of their own.
    commands = [(command, shown) for command, shown in examples((ROOT / page).read_text())
                if not command.startswith("make ")]
    assert any(shown for _, shown in commands)

    for command, shown in commands:
        refusal = isinstance(shown, dict) and "code" in shown
        script = f'curl() {{ command curl {"" if refusal else "--fail-with-body"} "$@"; }}\n'
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script + ADDRESS.sub(address, command)],
            cwd=tmp_path, env=SHELL_ENVIRONMENT, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
        if shown is not None:
            assert matches(shown, read_answer(done.stdout)), f"{command}\n{done.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text()
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []

    rules = "".join(path.read_text() for path in [ROOT / "Makefile", *ROOT.glob("mk/*.mk")])
    named = re.findall(r"(?:^|`|sudo )make ([a-z-]+)(?=`|$|  | [A-Z_]+=| #)", text, re.M)
    assert set(named) <= set(re.findall(r"^([a-z-]+):", rules, re.M))


@pytest.mark.parametrize("shown, actual, expected", [
    ('{"a": 1.25}', '{"a": 1.254, "b": 2}', True),
    ('{"a": 1.25}', '{"a": 1.256}', False),
    ('{"a": "..."}', '{"b": 1}', False),
    ('[1, "...", 4]', '[1, 2, 3, 4]', True),
    ('[1, "...", 4]', '[1, 2, 3]', False),
    ('[1]', '[1, 2]', False),
    ('true', '1', False),
])
def test_the_comparison_itself(shown, actual, expected):
    assert matches(read_answer(shown), read_answer(actual)) is expected
