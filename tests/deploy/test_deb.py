"""The Debian package, in a bare container with no checkout. Run by `make test-docker`."""
import json
import os
import re

import pytest
from deployment import PLAN, run

from support.process import wait_until
from support.service import ROOT, Client, reserved_port

ENABLED = "/etc/systemd/system/multi-user.target.wants/rvgd.service"


@pytest.fixture(scope="module")
def machine():
    """(a function that runs a shell line in the container, a client of its port 8080)"""
    architecture = run("dpkg", "--print-architecture")
    package = f"rvgd_{os.environ['RVGD_VERSION']}_{architecture}.deb"
    port = reserved_port()
    container = run("docker", "run", "-d", "--rm", "-p", f"127.0.0.1:{port}:8080",
                    os.environ["RVGD_BASE"], "sleep", "1800")

    def shell(line):
        return run("docker", "exec", container, "sh", "-ec", line)

    try:
        run("docker", "cp", ROOT / os.environ["RVGD_BUILD"] / package, f"{container}:/rvgd.deb")
        shell("apt-get -qq update; apt-get -qq install -y --no-install-recommends /rvgd.deb curl")
        yield shell, Client(port)
    finally:
        run("docker", "rm", "-f", container)


def test_the_installed_daemon_plans_in_the_installed_example(machine):
    shell, client = machine
    shell("setpriv --reuid nobody --regid nogroup --clear-groups rvgd --listen 0.0.0.0:8080 "
          "--environments /tmp/rvgd/environments --db /tmp/rvgd/graphs.db >/tmp/log 2>&1 &")
    wait_until(client.answers, "the daemon answers")
    upload = re.search(r"^curl -T .*", (ROOT / "docs/deployment.md").read_text(), re.M)[0]
    assert json.loads(shell(upload))["name"] == "warehouse"
    assert client.call("POST", "/plan", PLAN)[0] == 200
    assert client.answers("/") and client.answers("/openapi.yaml")


def test_the_service_is_enabled_and_the_library_is_found(machine):
    shell, _ = machine
    assert "ExecStart=/usr/bin/rvgd\n" in shell(f"cat {ENABLED}")
    assert "librvg.so.0" in shell("ldconfig -p")


def test_a_purge_leaves_only_the_environments(machine):
    shell, _ = machine
    shell("mkdir -p /var/lib/rvgd/environments /var/cache/rvgd; "
          "touch /var/lib/rvgd/environments/mine.json /var/cache/rvgd/graphs.db; dpkg --purge rvgd")
    assert shell("find /etc /usr /var ! -type d -path '*rvg*'") \
        == "/var/lib/rvgd/environments/mine.json"
