"""docker/compose.yaml on a real engine, with three replicas. Run by `make test-docker`."""
import concurrent.futures
import json
import os
import subprocess

import pytest
from deployment import PLAN, Proxy, room, run

from support.oracle import Checker
from support.process import wait_until
from support.service import ROOT, free_port

REPLICAS = 3
ROOM_PLAN = {"start": "a", "goal": "b"}


class Site(Proxy):
    def __init__(self):
        super().__init__(free_port())
        has_plugin = subprocess.run(["docker", "compose", "version"], capture_output=True)
        tool = ["docker", "compose"] if has_plugin.returncode == 0 else ["docker-compose"]
        self.tool = [*tool, "-f", "docker/compose.yaml", "-p", f"rvgd-test-{os.getpid()}"]

    def compose(self, *words):
        return run(*self.tool, *words, env={**os.environ, "COMPOSE_HTTP_TIMEOUT": "300",
                                            "RVGD_PUBLISH": f"127.0.0.1:{self.port}"})

    def up(self):
        self.compose("up", "-d", "--no-build", "--scale", f"rvgd={REPLICAS}")
        self.wait_for_all()

    def wait_for_all(self):
        self.ask_each(REPLICAS, "GET", "/readyz")

    def containers(self, service="rvgd"):
        return self.compose("ps", "-q", service).split()


def inspect(container):
    return json.loads(run("docker", "inspect", container))[0]


@pytest.fixture(scope="module")
def site():
    site = Site()
    try:
        site.up()
        yield site
    finally:
        site.compose("down", "--volumes", "--timeout", "0")


def test_every_replica_plans_the_same_true_path_through_the_proxy(site):
    replies = site.ask_each(REPLICAS, "POST", "/plan", PLAN)
    assert [reply.status for reply in replies] == [200] * REPLICAS
    assert all(reply.json["path"] == replies[0].json["path"] for reply in replies)
    warehouse = json.loads((ROOT / "examples/environments/warehouse.json").read_text())
    assert Checker(warehouse, "amr").fault(replies[0].json["path"]) is None


def test_containers_are_confined_and_healthy(site):
    for container in site.containers() + site.containers("proxy"):
        assert inspect(container)["HostConfig"]["ReadonlyRootfs"]
        assert run("docker", "exec", container, "id", "-u") != "0"
        wait_until(lambda: inspect(container)["State"]["Health"]["Status"] == "healthy",
                   "the health check passes")
    ports = inspect(site.containers("proxy")[0])["NetworkSettings"]["Ports"]
    assert [binding["HostIp"] for binding in ports["8080/tcp"]] == ["127.0.0.1"]


def test_the_image_is_small_and_imports_maps():
    image = os.environ["RVGD_IMAGE"]
    assert inspect(image)["Size"] < 40e6
    imported = run("docker", "run", "--rm", "-i", "--read-only", "--network", "none", image,
                   "import", "/dev/stdin", "--radius", "0.3",
                   input="POLYGON((1000 1000, 1004 1000, 1004 1004, 1000 1000))")
    assert len(json.loads(imported)["obstacles"]) == 1


def test_a_write_through_one_replica_is_read_through_every_other(site):
    for width in (10, 11):
        written = site.call("PUT", "/environments/shared", room(width))
        for reply in site.ask_each(REPLICAS, "GET", "/environments/shared"):
            assert (reply.etag, reply.json["boundary"]) == (written.etag, room(width)["boundary"])
    assert site.call("DELETE", "/environments/shared").status == 204
    assert {reply.status for reply in site.ask_each(REPLICAS, "GET", "/environments/shared")} \
        == {404}


def test_one_of_many_writers_wins_if_match_across_replicas(site):
    etag, replicas = site.call("PUT", "/environments/raced", room(10)).etag, set()
    for turn in range(1, 11):
        with concurrent.futures.ThreadPoolExecutor(9) as pool:
            replies = list(pool.map(
                lambda i: site.call("PUT", "/environments/raced", room(10 * turn + i + 1),
                                    {"If-Match": etag}), range(9)))
        assert sorted(reply.status for reply in replies) == [200] + [412] * 8
        etag = next(reply.etag for reply in replies if reply.status == 200)
        assert site.call("GET", "/environments/raced").etag == etag
        replicas |= {reply.replica for reply in replies}
    assert len(replicas) > 1


def test_each_replica_has_a_cache_of_its_own(site):
    site.call("PUT", "/environments/cold", room(9.25))
    replies = site.ask_each(REPLICAS, "POST", "/plan", {"environment": "cold", **ROOM_PLAN})
    assert [reply.json["graph"] for reply in replies] == ["built"] * REPLICAS


def test_no_plan_fails_when_a_replica_is_killed(site):
    victim = site.containers()[0]
    with site.under_load():
        run("docker", "kill", victim)
    with site.under_load():
        run("docker", "start", victim)
        site.wait_for_all()


def test_no_plan_fails_while_every_replica_is_replaced(site):
    old = site.containers()
    with site.under_load():
        run("docker/roll.sh", *site.tool,
            env={**os.environ, "RVGD_PUBLISH": f"127.0.0.1:{site.port}"})
        site.wait_for_all()
    new = site.containers()
    assert len(new) == REPLICAS and not set(new) & set(old)


def test_down_and_up_lose_nothing(site):
    request = {"environment": "kept", **ROOM_PLAN}
    site.call("PUT", "/environments/kept", room(9.5))
    before = site.ask_each(REPLICAS, "POST", "/plan", request)[0]
    listed = site.call("GET", "/environments").json
    site.compose("down")
    site.up()
    assert site.call("GET", "/environments").json == listed
    after = site.ask_each(REPLICAS, "POST", "/plan", request)
    assert all(reply.json["path"] == before.json["path"] for reply in after)
    assert "store" in [reply.json["graph"] for reply in after]


def test_without_replicas_the_proxy_says_so_as_the_daemon_would(site):
    run("docker", "kill", *site.containers())
    reply = site.call("POST", "/plan", PLAN)
    assert (reply.status, reply.json["code"]) == (503, "overloaded")
