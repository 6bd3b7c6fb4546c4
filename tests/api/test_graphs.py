"""Building graphs, and sharing them between requests."""
import concurrent.futures
import json
import math
import threading

import pytest

from support.process import wait_until
from worlds import (ACROSS, COG, ENDLESS, ENDLESS_MAP, ROOMY, TO_AISLE, WAREHOUSE, check_plan,
                    connect, forest, pending, pose, read_answer, request_bytes, room, store_hung)


def test_build_is_started_and_reported(daemon):
    daemon.put("room", room())
    order = ("POST", "/environments/room/graphs", {"resolution": 12, "clearance": 0.1})
    started = daemon.call(*order)
    assert (started.status, started.json["state"]) == (202, "building")
    wait_until(lambda: daemon.graphs("room")[0]["state"] == "ready")
    ready = daemon.call(*order)
    assert (ready.status, [ready.json]) == (200, daemon.graphs("room"))
    assert ready.json.items() >= {"robot": "amr", "progress": 1, **order[2]}.items()
    assert all(ready.json[key] > 0 for key in ("vertices", "edges", "bytes", "build_ms"))
    assert daemon.plan("room", **ACROSS, **order[2]).json["graph"] == "memory"
    assert daemon.call(*order[:2]).json["resolution"] == 36


def test_ready_means_that_the_prebuilds_are_done(start_daemon, tmp_path):
    robot = {"prebuild": [8, 36], "defaults": {"clearance": 0.1}}
    (tmp_path / "room.json").write_text(json.dumps(room(robot=robot)))
    daemon = start_daemon(*ROOMY, environments=tmp_path)
    wait_until(lambda: daemon.call("GET", "/readyz").status == 200)
    assert [(graph["resolution"], graph["clearance"], graph["state"])
            for graph in daemon.graphs("room")] == [(8, 0.1, "ready"), (36, 0.1, "ready")]
    assert daemon.plan("room", **ACROSS).json["graph"] == "memory"

    daemon.put("huge", {**ENDLESS_MAP, "robots": {"amr": {"footprint": COG, "prebuild": [720]}}})
    assert daemon.graphs("huge")[0]["state"] == "building"
    assert daemon.call("GET", "/readyz").status == 200
    daemon.restart()
    assert daemon.call("GET", "/readyz").status == 503
    assert daemon.call("GET", "/healthz").status == 200


def test_new_name_or_place_rebuilds_nothing(daemon):
    daemon.put("room", room())
    assert daemon.plan("room", **ACROSS).json["graph"] == "built"
    daemon.put("room", room(places={"dock": pose(2, 2)}))
    daemon.put("copy", room())
    daemon.call("DELETE", "/environments/room")
    assert daemon.plan("copy", **ACROSS).json["graph"] == "memory"
    daemon.put("copy", room(4))
    assert daemon.graphs("copy") == []
    assert daemon.plan("copy", **ACROSS).json["graph"] == "built"
    wait_until(lambda: daemon.metric("rvgd_cache_bytes") == daemon.graphs("copy")[0]["bytes"])


@pytest.mark.concurrency
def test_sixteen_clients_cause_one_build_and_get_one_path(start_daemon):
    daemon = start_daemon("--workers", 4, "--build-threads", 3)
    daemon.put("warehouse", WAREHOUSE)
    wait_until(lambda: daemon.metric("rvgd_builds_pending") == 0, "the prebuilds")
    prebuilt = daemon.metric("rvgd_builds_total")
    trip = {**TO_AISLE, "resolution": 48, "timeout_ms": 600000}
    together = threading.Barrier(16)

    def plan(_):
        together.wait()
        return daemon.plan("warehouse", **trip).json

    with concurrent.futures.ThreadPoolExecutor(16) as threads:
        plans = list(threads.map(plan, range(16)))
    assert all(each["path"] == plans[0]["path"] for each in plans)
    assert sorted(each["graph"] for each in plans) == ["built"] + ["memory"] * 15
    assert daemon.metric("rvgd_builds_total") == prebuilt + 1

    daemon.restart()
    stored = daemon.plan("warehouse", **trip).json
    assert (stored["path"], stored["graph"]) == (plans[0]["path"], "store")
    alone = start_daemon("--workers", 1, "--build-threads", 1, environments=daemon.environments)
    assert alone.plan("warehouse", **trip).json["path"] == plans[0]["path"]


@pytest.mark.concurrency
def test_long_build_stalls_no_other_graph(start_daemon):
    daemon = start_daemon("--workers", 1, *ROOMY)
    daemon.put("huge", ENDLESS_MAP)
    daemon.put("room", room())
    with pending(daemon, "/plan", {"environment": "huge", **ENDLESS}):
        wait_until(lambda: daemon.metric("rvgd_queue_waiting_for_graphs") == 1)
        assert [daemon.plan("room", **ACROSS).json["graph"] for _ in "12"] == ["built", "memory"]
        assert daemon.graphs("huge")[0]["state"] == "building"
    wait_until(lambda: daemon.metric("rvgd_requests_in_flight") == 0, "the hang-up to be seen")
    wait_until(lambda: any(event.get("abandoned") for event in daemon.events("request")))


@pytest.mark.concurrency
def test_build_outlives_its_request_but_not_its_map(start_daemon):
    daemon = start_daemon(*ROOMY)
    daemon.put("huge", ENDLESS_MAP)

    def graphs_after_timeout(timeout_ms):
        answer = daemon.plan("huge", **{**ENDLESS, "timeout_ms": timeout_ms})
        assert answer.error == (503, "timeout")
        return daemon.graphs("huge")

    graphs_after_timeout(0.001)
    # On a busy machine, a request may run out of time before it has asked for its graph.
    [graph] = wait_until(lambda: graphs_after_timeout(50))
    assert graph["state"] == "building"
    daemon.call("DELETE", "/environments/huge")
    wait_until(lambda: daemon.metric("rvgd_builds_pending") == 0)
    assert daemon.metric("rvgd_cache_bytes") == daemon.metric("rvgd_builds_total") == 0


def test_progress_rises_while_building(start_daemon):
    daemon = start_daemon(*ROOMY)
    daemon.put("forest", forest(4))
    daemon.call("POST", "/environments/forest/graphs", {"resolution": 72})
    seen = []
    wait_until(lambda: seen.append(daemon.graphs("forest")[0]["progress"]) or seen[-1] == 1)
    assert seen == sorted(seen)

    # That build may have ended before the first look.
    daemon.put("huge", ENDLESS_MAP)
    daemon.call("POST", "/environments/huge/graphs", {"resolution": 720})
    assert wait_until(lambda: daemon.graphs("huge")[0]["progress"]) < 1


def test_anytime_answers_with_the_best_so_far_at_the_timeout(start_daemon, clock):
    daemon = start_daemon(*ROOMY, env=clock.env)
    daemon.put("room", room())
    coarse = daemon.plan("room", **ACROSS, resolution=8).json
    request = {"environment": "room", **ACROSS, "resolution": 8, "max_resolution": 64,
               "anytime": True, "timeout_ms": 900}
    with concurrent.futures.ThreadPoolExecutor(1) as threads, store_hung(daemon):
        asked = threads.submit(daemon.call, "POST", "/plan", request)
        wait_until(lambda: daemon.metric("rvgd_queue_waiting_for_graphs") == 1)
        clock.advance(901)
        answer = asked.result().json
    assert (answer["path"], answer["resolution"]) == (coarse["path"], 8)


@pytest.mark.concurrency
def test_waiting_request_keeps_the_map_that_it_began_with(start_daemon):
    daemon = start_daemon(*ROOMY)
    revision = daemon.put("room", room()).json["revision"]
    with connect(daemon) as connection:
        with store_hung(daemon):
            connection.sendall(request_bytes("/plan", {"environment": "room", **ACROSS}))
            wait_until(lambda: daemon.metric("rvgd_queue_waiting_for_graphs") == 1)
            assert daemon.call("DELETE", "/environments/room").status == 204
        status, plan = read_answer(connection)
    assert (status, plan["revision"]) == (200, revision)
    wait_until(lambda: daemon.metric("rvgd_cache_graphs") == 0)


@pytest.mark.concurrency
def test_map_is_replaced_under_running_plans(start_daemon):
    daemon = start_daemon("--workers", 4)
    maps = {daemon.put("room", room(height)).json["revision"]: room(height) for height in (2, 4, 6)}
    done = threading.Event()

    def plan_until_done():
        answers = {}
        while not done.is_set():
            answer = daemon.plan("room", **ACROSS, resolution=8)
            if answer.error != (404, "unknown_environment"):
                assert answer.status == 200, answer.body
                answers[answer.json["revision"], str(answer.json["path"])] = answer
        return answers

    with concurrent.futures.ThreadPoolExecutor(3) as threads:
        planners = [threads.submit(plan_until_done) for _ in range(3)]
        try:
            for _ in range(6):
                for revision, environment in maps.items():
                    daemon.put("room", environment)
                    assert daemon.plan("room", **ACROSS, resolution=8).json["revision"] == revision
                daemon.call("DELETE", "/environments/room")
                assert daemon.plan("room", **ACROSS).status == 404
        finally:
            done.set()
    answers = {key: answer for planner in planners for key, answer in planner.result().items()}
    assert 0 < len(answers) == len({revision for revision, _ in answers})
    for (revision, _), answer in answers.items():
        check_plan(maps[revision], answer, **ACROSS)


def test_layer_shows_the_grown_wall_and_its_corners(daemon):
    daemon.put("room", room())
    layer = daemon.call("GET", "/environments/room/layer?resolution=8&theta=1.5&robot=").json
    assert layer["theta"] == pytest.approx(math.pi / 2) and layer["layers"] >= 8
    assert layer["grown"] and layer["edges"] and not layer["truncated"]
    for corner in ([4.6, 5.6], [7.4, 5.6]):
        assert pytest.approx(corner, abs=1e-3) in layer["vertices"]
    window = "/environments/room/layer?resolution=8&theta=1.5&robot=amr&window=4,5,5,6"
    near = daemon.call("GET", window).json["vertices"]
    assert near and all(4 <= x <= 5 and 5 <= y <= 6 for x, y in near)
