"""What one client does must not harm the rest. The other clients' work here never ends, so an
answer shows that it was passed, and no test is timed."""
import concurrent.futures
import contextlib
import json
import os
import select
import socket
import subprocess
import threading

import pytest

from support.crowd import Crowd
from support.daemon import SANITIZED
from support.process import PATIENCE, wait_until
from support.service import Client
from worlds import (ACROSS, ENDLESS, ENDLESS_MAP, FOREST_WALK, LONG_PATHS, ROOMY, TRACK, box,
                    connect, forest, pending, pose, read_answer, request_bytes, room, writer_held)

PATIENT = {"timeout_ms": 600000}
ENDLESS_MATRIX = {"environment": "track", "starts": ["a", "b"], "goals": ["b"], "refine": True,
                  "via": ["b", "a"] * 25000, **PATIENT}
ENDLESS_PLAN = {"environment": "track", "start": "a", "goal": "b", "via": ["b", "a"] * 20000,
                **PATIENT}


def track_daemon(start_daemon, *flags):
    daemon = start_daemon("--workers", 1, *LONG_PATHS, *flags)
    daemon.put("track", TRACK)
    assert daemon.plan("track", **ACROSS).status == 200
    return daemon


def has_answer(connection):
    return bool(select.select([connection], [], [], 0)[0])


def waits_for_a_retry(daemon, connection):
    """Waits until the daemon has tried its only request. True if it means to try again, which it
    does once its clock has moved."""
    wait_until(lambda: has_answer(connection) or daemon.metric("rvgd_requests_in_flight") == 1)
    # Once a later request is answered, that one has begun, so it can only be queued anew.
    daemon.call("GET", "/environments/none")
    wait_until(lambda: has_answer(connection) or daemon.metric("rvgd_queue_length") == 1)
    return not has_answer(connection)


@pytest.mark.concurrency
def test_long_plans_and_matrices_stop_nothing(start_daemon):
    daemon = track_daemon(start_daemon)
    with contextlib.ExitStack() as clients:
        long = [clients.enter_context(pending(daemon, route, body))
                for route, body in [("/plan", ENDLESS_PLAN), ("/matrix", ENDLESS_MATRIX)] * 2]
        wait_until(lambda: daemon.metric("rvgd_long_tasks") >= 4)
        assert daemon.plan("track", **ACROSS).status == 200
        assert daemon.call("POST", "/matrix", {**ENDLESS_MATRIX, "via": []}).status == 200
        daemon.put("room", room())
        assert daemon.call("POST", "/plan", {**ENDLESS_PLAN, "timeout_ms": 100}).error == \
            (503, "timeout")
        assert not any(map(has_answer, long))
    wait_until(lambda: daemon.metric("rvgd_requests_in_flight") == 0)


@pytest.mark.concurrency
def test_plan_that_is_put_back_in_a_jam_gets_its_own_answer(start_daemon):
    daemon = track_daemon(start_daemon, "--client-timeout-ms", 600000)
    middling = {**ENDLESS_PLAN, "via": ["b", "a"] * 40, "anytime": True}
    expected = daemon.call("POST", "/plan", middling).json["path"]
    with contextlib.ExitStack() as clients:
        hasty = request_bytes("/plan", {**ENDLESS_PLAN, "timeout_ms": 1500})
        burst, waiting = ([clients.enter_context(connect(daemon)) for _ in range(count)]
                          for count in (100, 4))
        # The last bytes go together, since a daemon that had begun would slow this sender down.
        for part in (hasty[:-1], hasty[-1:]):
            for client in burst:
                client.sendall(part)
        for client in waiting:
            client.sendall(request_bytes("/plan", middling))
        assert daemon.plan("track", **ACROSS).status == 200
        assert [read_answer(client)[1]["path"] for client in waiting] == [expected] * 4
        assert {read_answer(client)[1]["code"] for client in burst} == {"timeout"}


def test_larger_request_is_answered_while_smaller_ones_keep_coming(start_daemon):
    daemon = track_daemon(start_daemon)
    plan = {**ENDLESS_PLAN, "via": ["b", "a"] * 14, "timeout_ms": 1000 * PATIENCE}
    answered = threading.Event()

    def keep_asking():
        while not answered.is_set():
            assert Client(daemon.port).call("POST", "/plan", plan)[0] == 200

    with concurrent.futures.ThreadPoolExecutor(12) as threads:
        others = [threads.submit(keep_asking) for _ in range(12)]
        try:
            wait_until(lambda: daemon.metric("rvgd_requests_in_flight") > 8)
            larger = daemon.call("POST", "/plan", json.dumps(plan).encode() + b" " * 1500)
        finally:
            answered.set()
    assert larger.status == 200
    assert [other.result() for other in others] == [None] * 12


@pytest.mark.concurrency
def test_long_plan_that_gave_way_waits_and_gets_its_own_answer(start_daemon):
    # One connection stands idle while the others start, which is slow under a sanitizer.
    daemon = track_daemon(start_daemon, "--queue", 2, "--client-timeout-ms", 600000)
    # A plan counts as long after 40 ms of CPU time. This one takes five times that on any machine.
    middling, cpu_seconds = {**ENDLESS_PLAN, "via": ["b", "a"] * 10, "anytime": True}, 0
    while cpu_seconds < 0.2:
        middling["via"] *= 2
        before = daemon.cpu_seconds()
        expected = daemon.call("POST", "/plan", middling).json["path"]
        cpu_seconds = daemon.cpu_seconds() - before
    daemon.put("hasty", {**TRACK, "robots": {"amr": {**TRACK["robots"]["amr"],
                                                     "defaults": {"timeout_ms": 500}}}})
    with connect(daemon) as waiting:
        with contextlib.ExitStack() as clients:
            # Fill the background, until one has to queue for it.
            for count in range(1, 30):
                clients.enter_context(pending(daemon, "/plan", ENDLESS_PLAN))
                wait_until(lambda: daemon.metric("rvgd_long_tasks") >= min(count, 28))
            hasty = {key: ENDLESS_PLAN[key] for key in ("start", "goal", "via")}
            assert daemon.plan("hasty", **hasty).error == (503, "timeout")
            waiting.sendall(request_bytes("/plan", middling))
            wait_until(lambda: daemon.metric("rvgd_requests_in_flight") == 30)
            # Once a later plan is answered, that one has begun. When it queues again, it is long.
            assert daemon.plan("track", **ACROSS).status == 200
            wait_until(lambda: daemon.metric("rvgd_queue_length") == 2)
            refused = daemon.call("POST", "/plan", ENDLESS_PLAN)
            assert (*refused.error, refused.json["limit"]) == (503, "overloaded", "--queue")
            assert daemon.plan("track", **ACROSS).status == 200
            assert not has_answer(waiting)
        assert read_answer(waiting)[1]["path"] == expected


@pytest.mark.concurrency
def test_writers_that_wait_for_one_map_hold_up_no_other(start_daemon):
    daemon = start_daemon("--workers", 1)
    daemon.put("room", room())
    with contextlib.ExitStack() as clients:
        with writer_held(daemon, "room"):
            writers = [clients.enter_context(connect(daemon)) for _ in range(35)]
            for i, writer in enumerate(writers):
                writer.sendall(request_bytes(f"/environments/room/places/p{i}", pose(2, 2), "PUT"))
            wait_until(lambda: daemon.metric("rvgd_long_tasks") == 28)
            daemon.put("other", room())
        assert [read_answer(writer)[0] for writer in writers] == [201] * 35
    assert len(daemon.call("GET", "/environments/room").json["places"]) == 35


def test_burst_beyond_the_queue_is_refused(start_daemon):
    daemon = start_daemon("--workers", 1, "--queue", 2)
    daemon.put("room", room())
    with writer_held(daemon, "room"), contextlib.ExitStack() as clients:
        # More than the worker, the queue, the background and its own queue hold together: 33.
        writers = [clients.enter_context(connect(daemon)) for _ in range(40)]
        for writer in writers:
            writer.sendall(request_bytes("/environments/room", room(4), "PUT"))
        status, problem = read_answer(wait_until(lambda: next(filter(has_answer, writers), None)))
        assert (status, problem["limit"]) == (503, "--queue")
        assert daemon.call("GET", "/healthz").status == 200


@pytest.mark.concurrency
def test_forgotten_and_large_builds_go_last(start_daemon):
    daemon = start_daemon(*ROOMY)
    daemon.put("huge", ENDLESS_MAP)
    for step in range(64):
        # A request that runs out of time before it asks for its graph leaves no build behind.
        for timeout_ms in (5 * 2**doubled for doubled in range(15)):
            answer = daemon.plan("huge", **{**ENDLESS, "timeout_ms": timeout_ms},
                                 clearance=step / 1000)
            assert answer.error == (503, "timeout")
            if daemon.metric("rvgd_builds_pending") > step:
                break
    assert daemon.metric("rvgd_builds_pending") == 64
    with contextlib.ExitStack() as clients:
        for resolution in (718, 719):
            clients.enter_context(pending(
                daemon, "/plan", {"environment": "huge", **ENDLESS, "resolution": resolution}))
        wait_until(lambda: daemon.metric("rvgd_queue_waiting_for_graphs") == 2)
        wait_until(lambda: daemon.metric("rvgd_builds_running") == 4)
        daemon.put("room", room())
        assert daemon.plan("room", **ACROSS, **PATIENT).json["graph"] == "built"
        daemon.put("new", room(4, robot={"prebuild": [8]}))
        wait_until(lambda: daemon.graphs("new")[0]["state"] == "ready")
    wait_until(lambda: daemon.metric("rvgd_builds_pending") == 64)
    assert daemon.metric("rvgd_builds_dropped_total") == len(daemon.events("build_dropped")) == 2


def test_build_that_cannot_fit_evicts_no_graph_in_use(start_daemon):
    daemon = start_daemon("--memory-mb", 2, "--build-threads", 1)
    daemon.put("room", room())
    daemon.put("forest", forest(5))
    with concurrent.futures.ThreadPoolExecutor(1) as threads:
        assert daemon.plan("room", **ACROSS, resolution=360).status == 200
        doomed = threads.submit(daemon.plan, "forest", **ENDLESS)
        while not concurrent.futures.wait([doomed], timeout=0.5).done:
            daemon.plan("room", **ACROSS, resolution=360)
    assert doomed.result().json["limit"] == "--memory-mb"
    assert daemon.metric("rvgd_cache_evictions_total") == 0


def test_failed_prebuild_is_reported_and_the_replica_stays_ready(start_daemon, tmp_path):
    (tmp_path / "token").write_text("secret")
    (tmp_path / "forest.json").write_text(json.dumps(forest(5, prebuild=(720,))))
    daemon = start_daemon("--memory-mb", 1, "--token-file", tmp_path / "token",
                          environments=tmp_path)
    token = {"Authorization": "Bearer secret"}
    wait_until(lambda: daemon.call("GET", "/readyz").status == 200)
    assert daemon.call("GET", "/readyz").json == {"status": "ok", "prebuilds_failed": 1}
    warning, = daemon.call("GET", "/readyz", None, token).json["warnings"]
    assert "forest/amr" in warning and "--memory-mb" in warning
    assert b"\nrvgd_prebuilds_failed 1\n" in daemon.call("GET", "/metrics", None, token).body
    daemon.call("PUT", "/environments/forest", room(), token)
    assert daemon.call("GET", "/readyz").json["prebuilds_failed"] == 0


def posts(side):
    return room(boundary=box(0, 0, 1000, 1000), obstacles=[
        box(20 + 3 * i, 20 + 3 * j, 21 + 3 * i, 21 + 3 * j)
        for i in range(side) for j in range(side)])


@pytest.mark.concurrency
def test_large_file_is_parsed_apart_and_timeouts_hold_meanwhile(start_daemon, clock):
    daemon = start_daemon("--workers", 1, env=clock.env)
    # While its clock stands still, the daemon reads the folder once more by itself. So it may have
    # parsed one of these before the request comes, but not both.
    for name in ("first", "second"):
        (daemon.environments / ".new").write_text(json.dumps(posts(100)))
        (daemon.environments / ".new").rename(daemon.environments / f"{name}.json")
        check = {"environment": name, "path": [pose(2, 2)]}
        with pending(daemon, "/validate", {**check, "timeout_ms": 5}) as hasty:
            if waits_for_a_retry(daemon, hasty):
                clock.advance(10)
                status, problem = read_answer(hasty)
                break
    else:
        pytest.fail("each request kept its worker while the file was parsed")
    assert (status, problem["code"]) == (503, "timeout")
    with pending(daemon, "/validate", check) as patient:
        wait_until(lambda: clock.advance(1) or has_answer(patient))
        assert read_answer(patient)[1]["valid"]
    assert [event["environment"] for event in daemon.events("environment_loaded")].count(name) == 1


@pytest.mark.concurrency
@pytest.mark.parametrize("moves_away", [False, True])
def test_save_in_two_steps_loses_no_graph(start_daemon, clock, moves_away):
    daemon = start_daemon(env=clock.env)
    daemon.put("room", room())
    daemon.plan("room", **ACROSS)
    file = daemon.environments / "room.json"
    text = file.read_bytes()
    file.unlink() if moves_away else file.write_bytes(text[:50])
    with pending(daemon, "/plan", {"environment": "room", **ACROSS}) as waiting:
        assert waits_for_a_retry(daemon, waiting)
        clock.advance(501)
        status, problem = read_answer(waiting)
    assert (status, problem["code"]) == ((404, "unknown_environment") if moves_away
                                         else (503, "overloaded"))
    daemon.put("other", room(4))  # which lets go of the graphs that no map needs
    file.write_bytes(text[:60])
    with pending(daemon, "/plan", {"environment": "room", **ACROSS}) as waiting:
        assert waits_for_a_retry(daemon, waiting)
        assert daemon.metric("rvgd_environments_broken") == 1
        file.write_bytes(text)
        clock.advance(499)
        assert read_answer(waiting)[1]["graph"] == "memory"
    assert daemon.events("environment_broken") == []


STALE_OPEN = """
#define _GNU_SOURCE
#include <errno.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
int open(const char *path, int flags, int mode) {
    if (!strstr(path, "room.json") || access("stale", F_OK)) return syscall(SYS_openat, -100, path,
                                                                            flags, mode);
    errno = ESTALE;
    return -1;
}
"""


@pytest.mark.skipif(SANITIZED, reason="a sanitizer must be the first library")
def test_failing_file_system_gives_503_and_loses_no_graph(start_daemon, tmp_path):
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "stale.so"],
                   input=STALE_OPEN.encode(), check=True)
    daemon = start_daemon(env={"LD_PRELOAD": str(tmp_path / "stale.so")})
    daemon.put("room", room())
    daemon.plan("room", **ACROSS)
    (daemon.folder / "stale").touch()
    (daemon.environments / "room.json").touch()
    answer = daemon.plan("room", **ACROSS)
    assert answer.error == (503, "overloaded") and "Stale" in answer.json["detail"]
    (daemon.folder / "stale").unlink()
    assert daemon.plan("room", **ACROSS).json["graph"] == "memory"


def test_file_that_stays_cut_short_is_called_broken(start_daemon, clock):
    daemon = start_daemon(env=clock.env)
    (daemon.environments / "room.json").write_text('{"boundary": [')
    for ms, error in ((2400, (503, "overloaded")), (601, (400, "invalid_environment"))):
        assert daemon.events("environment_broken") == []
        with pending(daemon, "/plan", {"environment": "room", **ACROSS}) as waiting:
            assert waits_for_a_retry(daemon, waiting)
            clock.advance(ms)
            status, problem = read_answer(waiting)
        assert (status, problem["code"]) == error
    assert len(daemon.events("environment_broken")) == 1


def test_maps_beyond_their_share_of_memory_are_parsed_again(start_daemon):
    daemon = start_daemon("--total-memory-mb", 64, "--workers", 1)
    names = [f"posts-{i}" for i in range(12)]
    revisions = [daemon.put(name, {**posts(50), "description": name}).json["revision"]
                 for name in names]
    assert daemon.metric("rvgd_memory_bytes") < 16 << 20
    for name, revision in list(zip(names, revisions))[:2]:
        answer = daemon.call("POST", "/validate", {"environment": name, "path": [pose(2, 2)]})
        assert answer.json["revision"] == revision
    assert len(daemon.events("environment_loaded")) == len(names)


def slow_reader(daemon, request):
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.connect(("127.0.0.1", daemon.port))
    connection.sendall(request)
    return connection


def test_slow_readers_share_a_map_and_a_bound(start_daemon):
    daemon = start_daemon("--total-memory-mb", 96, "--client-timeout-ms", 600000)
    daemon.put("room", room(description="x" * 3000000))
    long_path = request_bytes("/plan", {"environment": "room", **ACROSS, "max_step": 0.001})
    with contextlib.ExitStack() as clients:
        def status(request):
            return clients.enter_context(slow_reader(daemon, request)).recv(12)[9:]

        assert {status(b"GET /environments/room HTTP/1.1\r\nHost: rvgd\r\n\r\n")
                for _ in range(40)} == {b"200"}
        statuses = [status(long_path) for _ in range(12)]
        assert (statuses[0], statuses[-1]) == (b"200", b"503")
        assert daemon.metric("rvgd_memory_bytes") < 24 << 20
        assert daemon.plan("room", **ACROSS).status == 200
    wait_until(lambda: daemon.plan("room", **ACROSS, max_step=0.001).status == 200)


@pytest.mark.skipif(SANITIZED, reason="a sanitizer has its own malloc")
def test_work_beyond_the_bound_is_refused_and_the_daemon_goes_on(start_daemon):
    daemon = start_daemon("--total-memory-mb", 48)
    answer = daemon.call("PUT", "/environments/posts", posts(250))
    assert answer.error == (503, "overloaded") and "--total-memory-mb" in answer.json["detail"]
    daemon.put("forest", forest(3))
    assert daemon.plan("forest", **FOREST_WALK).status == 200
    assert daemon.peak_mb() <= 48


def test_spare_threads_end(start_daemon):
    daemon = track_daemon(start_daemon)
    threads = len(os.listdir(f"/proc/{daemon.process.pid}/task"))
    with pending(daemon, "/plan", ENDLESS_PLAN):
        wait_until(lambda: daemon.metric("rvgd_long_tasks") == 1)
    wait_until(lambda: len(os.listdir(f"/proc/{daemon.process.pid}/task")) <= threads)


@pytest.mark.concurrency
def test_seeded_crowd_stays_within_the_bound(start_daemon):
    daemon = start_daemon("--total-memory-mb", 128, "--workers", 2, "--build-threads", 1)
    crowd = Crowd(Client(daemon.port), seed=1)
    crowd.run(seconds=4)
    assert crowd.faults == []
    assert crowd.small_plan_seconds and len(crowd.counts) >= 7  # the kinds of demand
    assert SANITIZED or daemon.peak_mb() <= 128
    wait_until(lambda: daemon.metric("rvgd_requests_in_flight") == 0)
