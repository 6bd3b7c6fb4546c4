"""compose.yaml on a real engine. Run by `make test-docker`."""
import concurrent.futures
import contextlib
import json
import os
import re
import socket
import subprocess

import pytest
from deployment import PLAN, Proxy, room, run

from support.crowd import Crowd
from support.oracle import Checker
from support.process import wait_until
from support.service import ROOT, Client, reserved_port

REPLICAS = 2
ROOM_PLAN = {"start": "a", "goal": "b"}


class Site(Proxy):
    def __init__(self):
        super().__init__(reserved_port())
        has_plugin = subprocess.run(["docker", "compose", "version"], capture_output=True)
        tool = ["docker", "compose"] if has_plugin.returncode == 0 else ["docker-compose"]
        self.tool = [*tool, "-p", f"rvgd-test-{os.getpid()}"]

    def compose(self, *words, **variables):
        return run(*self.tool, *words, env={**os.environ, "COMPOSE_HTTP_TIMEOUT": "300",
                                            "COMPOSE_FILE": "compose.yaml", **variables,
                                            "RVGD_PUBLISH": f"127.0.0.1:{self.port}"})

    def up(self):
        self.compose("up", "-d", "--no-build")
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


def test_the_released_path_names_the_same_deployment(site):
    released = site.compose("config", COMPOSE_FILE="docker/compose.yaml")
    assert sorted(released.splitlines()) == sorted(site.compose("config").splitlines())


def test_a_client_that_leaves_cancels_its_request(site):
    site.call("PUT", "/environments/track", room(10))
    body = json.dumps({"environment": "track", "start": "a", "goal": "b", "timeout_ms": 600000,
                       "resolution": 720, "via": ["b", "a"] * 10000}).encode()

    def is_idle(reply):
        return b"\nrvgd_requests_in_flight 0\n" in reply.json

    # The proxy sends /metrics to the least busy replica, so one shows only once all have some.
    def one_more_has_arrived():
        connection = clients.enter_context(socket.create_connection(("127.0.0.1", site.port)))
        connection.sendall(b"POST /plan HTTP/1.1\r\nHost: rvgd\r\nContent-Length: %d\r\n\r\n%s"
                           % (len(body), body))
        reply = site.call("GET", "/metrics")
        return reply.status == 200 and not is_idle(reply)

    with contextlib.ExitStack() as clients:
        wait_until(one_more_has_arrived, "a request arrives")
    wait_until(lambda: all(map(is_idle, site.ask_each(REPLICAS, "GET", "/metrics"))),
               "the requests end")
    wait_until(lambda: re.search('"/plan","environment":"track".*"abandoned":true',
                                 site.compose("logs", "rvgd")), "the engine has the log line")


def test_a_container_sets_the_defaults_and_a_crowd_does_not_kill_it():
    client = Client(reserved_port())
    container = run("docker", "run", "-d", "--read-only", "--memory", "256m", "--memory-swap",
                    "256m", "--cpus", "1", "-p", f"127.0.0.1:{client.port}:8080",
                    os.environ["RVGD_IMAGE"])
    try:
        wait_until(client.answers, "the daemon answers")
        metrics = client.call("GET", "/metrics")[1].decode().splitlines()
        assert {"rvgd_workers 1", f"rvgd_memory_limit_bytes {230 << 20}"} <= set(metrics)
        crowd = Crowd(client, seed=2)
        crowd.run(seconds=10)
        assert crowd.faults == [] and inspect(container)["State"]["Running"]
    finally:
        run("docker", "rm", "-f", "--volumes", container)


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
            env={**os.environ, "COMPOSE_FILE": "compose.yaml",
                 "RVGD_PUBLISH": f"127.0.0.1:{site.port}"})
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


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file to the daemon's user")
def test_the_manuals_token_recipe_guards_every_replica(site, tmp_path):
    manual, token = (ROOT / "docs/deployment.md").read_text(), tmp_path / "token"
    recipe = re.search(r".*install -o 10001.*", manual)[0]
    run("sh", "-c", recipe.replace("sudo ", "").replace("/etc/rvgd-token", str(token)))
    site.compose("up", "-d", "--no-build", "--timeout", "0", RVGD_TOKEN_PATH=str(token),
                 COMPOSE_FILE="compose.yaml:docker/token.yaml")
    site.wait_for_all()
    assert {reply.status for reply in site.ask_each(REPLICAS, "POST", "/plan", PLAN)} == {401}
    bearer = {"Authorization": f"Bearer {token.read_text().strip()}"}
    assert site.call("POST", "/plan", PLAN, bearer).status == 200


def test_without_replicas_the_proxy_says_so_as_the_daemon_would(site):
    run("docker", "kill", *site.containers())
    reply = site.call("POST", "/plan", PLAN)
    assert (reply.status, reply.json["code"]) == (503, "overloaded")
