"""Limits, overload and clients that misbehave."""
import contextlib
import functools
import json
import socket
import time

import pytest

from support.daemon import SANITIZED
from support.notation import box
from support.process import wait_until
from worlds import (ACROSS, ENDLESS, ENDLESS_MAP, FOREST_WALK, ROOMY, connect, forest, pending,
                    plan_with_clearance, pose, read_answer, request_bytes, room)

MEGABYTE = 1 << 20

# The sanitizers reserve terabytes of address space.
MEMORY_CAP = () if SANITIZED else ("prlimit", f"--data={400 * MEGABYTE}")


def assert_exceeds(answer, flag):
    assert (*answer.error, answer.json["limit"]) == (413, "limit_exceeded", flag)
    assert flag in answer.json["detail"]


def test_each_limit_admits_its_value_and_names_itself_beyond(start_daemon):
    daemon = start_daemon("--max-vertices", 12, "--max-resolution", 16, "--max-matrix-cells", 4,
                          "--max-path-poses", 60)
    daemon.put("room", room())
    crowded = {**room(), "obstacles": [box(1, 1, 2, 2)] * 2}
    assert_exceeds(daemon.call("PUT", "/environments/room", crowded), "--max-vertices")
    assert_exceeds(daemon.plan("room", **ACROSS, obstacles=[box(1, 6, 2, 7)] * 4), "--max-vertices")

    assert daemon.plan("room", **ACROSS).json["resolution"] == 16
    for field in ("resolution", "max_resolution"):
        assert_exceeds(daemon.plan("room", **ACROSS, **{field: 17}), "--max-resolution")
    assert_exceeds(daemon.call("POST", "/environments/room/graphs", {"resolution": 10**30}),
                   "--max-resolution")
    assert_exceeds(daemon.call("PUT", "/environments/room", room(robot={"prebuild": [17]})),
                   "--max-resolution")

    def matrix(rows):
        return daemon.call("POST", "/matrix", {"environment": "room", "goals": [pose(3, 3)] * 2,
                                               "starts": [pose(2, 2)] * rows})

    def validate(poses):
        return daemon.call("POST", "/validate",
                           {"environment": "room", "path": [pose(2, 2)] * poses})

    assert matrix(2).status == validate(60).status == 200
    assert_exceeds(matrix(3), "--max-matrix-cells")
    assert_exceeds(validate(61), "--max-path-poses")
    assert_exceeds(daemon.plan("room", **ACROSS, max_step=0.1), "--max-path-poses")
    assert_exceeds(daemon.plan("room", **ACROSS, via=[pose(10, 2), pose(2, 2)] * 20),
                   "--max-path-poses")


def test_large_body_is_refused_however_it_is_sent(start_daemon):
    daemon = start_daemon("--max-body-mb", 1)
    padded = json.dumps(room()).encode().ljust(MEGABYTE)
    assert daemon.call("PUT", "/environments/room", padded).status == 201
    for size in (MEGABYTE + 1, 30 * MEGABYTE):
        assert_exceeds(daemon.call("PUT", "/environments/room", padded.ljust(size)),
                       "--max-body-mb")

    head = b"POST /plan HTTP/1.1\r\nHost: rvgd\r\n"
    chunk = b"100000\r\n" + b" " * MEGABYTE + b"\r\n"
    for rest in (b"Content-Length: 99999999999\r\n\r\n",
                 b"Content-Length: 2000000\r\nExpect: 100-continue\r\n\r\n",
                 b"Transfer-Encoding: chunked\r\n\r\n" + 3 * chunk + b"0\r\n\r\n"):
        with connect(daemon) as connection:
            connection.sendall(head + rest)
            status, problem = read_answer(connection)
        assert (status, problem["limit"]) == (413, "--max-body-mb")


def test_limits_hold_under_a_memory_cap(start_daemon):
    daemon = start_daemon("--workers", 2, "--build-threads", 2, "--memory-mb", 2,
                          launcher=MEMORY_CAP)
    # Parsed, this would take over two gigabytes.
    swarm = b'{"obstacles": [' + b"{}," * (10 * MEGABYTE) + b"{}]}"
    assert_exceeds(daemon.call("PUT", "/environments/swarm", swarm), "--max-vertices")
    assert_exceeds(daemon.call("PUT", "/environments/long", b" " * (32 * MEGABYTE + 1)),
                   "--max-body-mb")
    assert_exceeds(daemon.call("PUT", "/environments/fine", room(boundary=[[0, 0]] * 500001)),
                   "--max-vertices")
    daemon.put("room", room())
    for route, fields, flag in [
            ("/plan", {**ACROSS, "resolution": 721}, "--max-resolution"),
            ("/plan", {**ACROSS, "max_step": 1e-9}, "--max-path-poses"),
            ("/validate", {"path": [pose(2, 2)] * 100001}, "--max-path-poses"),
            ("/matrix", {"starts": ["a"] * 501, "goals": ["a"] * 500}, "--max-matrix-cells")]:
        assert_exceeds(daemon.call("POST", route, {"environment": "room", **fields}), flag)
    assert daemon.call("DELETE", "/environments/room").status == 204

    daemon.put("huge", forest(5))
    assert_exceeds(daemon.plan("huge", **ENDLESS), "--memory-mb")
    failed, = daemon.graphs("huge")
    assert failed["state"] == "failed" and "--memory-mb" in failed["error"]
    wait_until(lambda: daemon.metric("rvgd_cache_bytes") == 0)
    daemon.put("room", room())
    assert daemon.plan("room", **ACROSS).status == 200


@pytest.mark.concurrency
def test_memory_evicts_the_least_recently_used_graph(start_daemon):
    daemon = start_daemon("--memory-mb", 1, "--build-threads", 1, "--workers", 2,
                          launcher=MEMORY_CAP)
    daemon.put("room", room())
    plan = functools.partial(plan_with_clearance, daemon)
    assert plan(0) == "built"
    steps = 0
    while daemon.metric("rvgd_cache_evictions_total") < 2:
        steps += 1
        assert (plan(steps), plan(0)) == ("built", "memory")
        assert daemon.metric("rvgd_cache_bytes") <= MEGABYTE
        assert daemon.metric("rvgd_cache_overdrawn_bytes") == 0
    assert (plan(steps), plan(1)) == ("memory", "store")


def test_anytime_keeps_its_path_when_a_finer_graph_is_too_large(start_daemon):
    daemon = start_daemon("--memory-mb", 1, "--build-threads", 1)
    daemon.put("forest", forest(3))
    answer = daemon.plan("forest", **FOREST_WALK, resolution=4, max_resolution=720, anytime=True)
    assert answer.status == 200 and answer.json["resolution"] < 720


def test_builds_cannot_queue_without_end(start_daemon):
    daemon = start_daemon(*ROOMY)
    daemon.put("huge", ENDLESS_MAP)
    statuses = [daemon.call("POST", "/environments/huge/graphs",
                            {"resolution": 720, "clearance": i / 1000}).status for i in range(70)]
    assert statuses == [202] * 64 + [503] * 6
    daemon.put("room", room())
    assert daemon.call("POST", "/environments/room/graphs").status == 202


def test_time_runs_out_in_the_search_for_a_free_pose(daemon):
    daemon.put("forest", ENDLESS_MAP)
    answer = daemon.call("POST", "/matrix", {
        "environment": "forest", "starts": [], "goals": [{"x": 50, "y": 50}], "clearance": 4,
        "goal_tolerance": 1000, "timeout_ms": 100})
    assert answer.error == (503, "timeout")


def test_requests_for_a_build_do_not_fill_the_queue_of_the_rest(start_daemon):
    daemon = start_daemon("--workers", 1, "--queue", 2, *ROOMY)
    daemon.put("huge", ENDLESS_MAP)
    daemon.put("room", room())
    assert daemon.plan("room", **ACROSS).status == 200
    with contextlib.ExitStack() as waiting:
        for _ in range(2):
            waiting.enter_context(pending(daemon, "/plan", {"environment": "huge", **ENDLESS}))
        wait_until(lambda: daemon.metric("rvgd_queue_waiting_for_graphs") == 2)
        assert daemon.plan("huge", **ENDLESS).error == (503, "overloaded")
        assert daemon.plan("room", **ACROSS).status == 200


def is_closed(connection):
    connection.setblocking(False)
    try:
        return connection.recv(1 << 16, socket.MSG_DONTWAIT) == b""
    except BlockingIOError:
        return False
    except ConnectionError:
        return True


@pytest.mark.parametrize("opening, trickle", [
    (b"", b""),
    (b"GET /healthz HTTP/1.1\r\nHost: rvgd\r\n\r\n", b""),
    (b"GET /", b"a"),
    (b"GET /healthz HTTP/1.1\r\nX-Slow: ", b"a"),
    (b"POST /plan HTTP/1.1\r\nHost: rvgd\r\nContent-Length: 1000000\r\n\r\n", b" "),
])
def test_idle_and_trickling_clients_are_dropped(start_daemon, opening, trickle):
    daemon = start_daemon("--client-timeout-ms", 200)
    with connect(daemon) as connection:
        connection.sendall(opening)
        # Too few bytes to fill the daemon's buffer, which would end the connection too.
        for _ in range(2000):
            if is_closed(connection):
                return
            with contextlib.suppress(ConnectionError):
                connection.send(trickle)
            time.sleep(0.02)
    pytest.fail("the connection stayed open")


def test_idle_connections_make_way_when_descriptors_run_out(start_daemon):
    daemon = start_daemon("--client-timeout-ms", 3600000, launcher=("prlimit", "--nofile=128"))
    with contextlib.ExitStack() as idle:
        for _ in range(150):
            idle.enter_context(connect(daemon))
        daemon.put("room", room())
        assert daemon.plan("room", **ACROSS).status == 200
    wait_until(lambda: daemon.metric("rvgd_connections") <= 2)


def test_connection_is_kept_through_answers_and_errors(daemon):
    daemon.put("room", room())
    plan = {"environment": "room", **ACROSS}
    with connect(daemon) as connection:
        for route, body, status in [("/plan", plan, 200), ("/none", plan, 404), ("/plan", {}, 400),
                                    ("/plan", plan, 200)]:
            connection.sendall(request_bytes(route, body))
            assert read_answer(connection)[0] == status


@pytest.mark.concurrency
def test_clients_may_vanish_at_any_point(start_daemon):
    daemon = start_daemon("--client-timeout-ms", 3600000)
    daemon.put("room", room())
    whole = request_bytes("/plan", {"environment": "room", **ACROSS})
    for cut in [*range(0, len(whole), 7), *[len(whole)] * 20]:
        with connect(daemon) as connection:
            connection.sendall(whole[:cut])
    assert daemon.plan("room", **ACROSS).status == 200
    wait_until(lambda: daemon.metric("rvgd_connections") <= 2
               and daemon.metric("rvgd_requests_in_flight") == 0)
