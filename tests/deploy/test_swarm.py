"""docker/stack.yaml on one node. Run by `make test-swarm`, which gives it an engine of its own."""
import os

import pytest
from deployment import PLAN, Proxy, room, run

from support.process import wait_until
from support.service import ROOT

REPLICAS = 3
TOKEN = "a-token-for-this-test"


def replicas():
    return run("docker", "ps", "-q", "--filter", "name=rvgd_rvgd",
               "--filter", "health=healthy").split()


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    assert "ENGINE_FOLDER" in os.environ, "this must not make the machine's engine a swarm"
    shared = tmp_path_factory.mktemp("environments")
    run("install", "-m", "644", ROOT / "examples/environments/warehouse.json", shared)
    run("chown", "-R", "10001:10001", shared)
    # A node asks no registry about an image that is named by its id.
    images = {name: run("docker", "image", "inspect", "--format", "{{.Id}}", os.environ[name])
              for name in ("RVGD_IMAGE", "RVGD_PROXY_IMAGE")}
    run("docker", "swarm", "init", "--listen-addr", "127.0.0.1", "--advertise-addr", "127.0.0.1")
    try:
        run("docker", "secret", "create", "rvgd-token", "-", input=TOKEN)
        run("docker", "stack", "deploy", "--resolve-image", "never", "-c", "docker/stack.yaml",
            "rvgd", env={**os.environ, **images, "RVGD_SHARED": str(shared)})
        proxy = Proxy(8080, {"Authorization": f"Bearer {TOKEN}"})
        proxy.ask_each(REPLICAS, "GET", "/readyz")
        yield proxy
    finally:
        run("docker", "swarm", "leave", "--force")


def test_plans_need_the_token(stack):
    assert stack.call("POST", "/plan", PLAN).status == 200
    assert Proxy(stack.port).call("POST", "/plan", PLAN).status == 401


def test_replicas_share_the_environments(stack):
    written = stack.call("PUT", "/environments/shared", room(10))
    assert written.status == 201
    assert {reply.etag for reply in stack.ask_each(REPLICAS, "GET", "/environments/shared")} \
        == {written.etag}


def test_a_killed_replica_is_replaced_with_no_failed_plan(stack):
    with stack.under_load():
        victim = replicas()[0]
        run("docker", "kill", victim)
        wait_until(lambda: len(set(replicas()) - {victim}) == REPLICAS, "it is replaced")


def test_a_rolling_update_fails_no_plan(stack):
    old = replicas()
    with stack.under_load():
        run("docker", "service", "update", "--force", "--quiet", "--no-resolve-image", "rvgd_rvgd")
        wait_until(lambda: len(replicas()) == REPLICAS and not set(replicas()) & set(old),
                   "every replica is new")
