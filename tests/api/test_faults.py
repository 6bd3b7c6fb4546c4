"""Kills, damage and full disks, and data that earlier versions left."""
import concurrent.futures
import functools
import http.client
import itertools
import json
import os
import random
import shutil
import time

import pytest

from support.contract import DESCRIPTION
from support.process import wait_until
from support.service import ROOT
from worlds import (ACROSS, LONG_PATHS, LONG_PLAN, TRACK, await_store, check_plan, pending,
                    plan_with_clearance, room, small_disk, sql)

STORED = ROOT / "tests/data/stored"  # `make stored-data` adds the present version's
VERSION = DESCRIPTION["info"]["version"]


def plan_again(daemon, first):
    """Plan across the room, which must give the first path. Return where the graph came from."""
    again = daemon.plan("room", **ACROSS).json
    assert again["path"] == first["path"]
    return again["graph"]


@pytest.fixture
def first(daemon):
    """The plan of a daemon that has stored its graph and stopped."""
    daemon.put("room", room())
    plan = daemon.plan("room", **ACROSS).json
    assert daemon.stop() == 0
    return plan


def test_kill_loses_no_acknowledged_write(daemon):
    def version(number):
        return room(2 + number % 400 / 100, description=f"{number} " + "x" * 200000)

    def write_until_killed(numbers):
        for number in numbers:
            try:
                daemon.put("room", version(number))
                acknowledged.append(number)
                assert daemon.plan("room", **ACROSS, resolution=8).status == 200
            except (OSError, http.client.HTTPException):
                return number

    acknowledged, numbers, rng = [], itertools.count(), random.Random(1)
    for _ in range(8):
        with concurrent.futures.ThreadPoolExecutor(1) as threads:
            before = len(acknowledged)
            writer = threads.submit(write_until_killed, numbers)
            try:
                wait_until(lambda: len(acknowledged) > before or writer.done())
                time.sleep(rng.uniform(0, 0.03))
            finally:
                daemon.kill()
        daemon.start()
        found = daemon.call("GET", "/environments/room").json
        assert found in (version(acknowledged[-1]), version(writer.result()))
        assert os.listdir(daemon.environments) == ["room.json"]
        check_plan(found, daemon.plan("room", **ACROSS, resolution=8), **ACROSS)
    assert daemon.events("store_damaged") == daemon.events("graph_damaged") == []


@pytest.mark.parametrize("damage", [
    "UPDATE chunks SET data = zeroblob(length(data))",
    "UPDATE chunks SET data = substr(data, 2)",
    "UPDATE chunks SET data = CAST(data || data AS BLOB)",
    "UPDATE chunks SET data = 7",
    "DELETE FROM chunks",
    "DELETE FROM parts",
    "UPDATE graphs SET checksum = 'x'",
    "UPDATE graphs SET bytes = bytes + 1",
    "UPDATE graphs SET bytes = -1",
    "UPDATE graphs SET bytes = 1e15",
    "DROP TABLE chunks",
    "ALTER TABLE graphs DROP COLUMN build_ms",
    "PRAGMA user_version = 0",
])
def test_damaged_graph_is_noticed_and_rebuilt(daemon, first, damage):
    sql(daemon, damage)
    daemon.start()
    assert plan_again(daemon, first) == "built"
    await_store(daemon)
    assert daemon.metric("rvgd_store_damage_total") == 1
    daemon.restart()
    assert plan_again(daemon, first) == "store"


def test_graph_under_another_key_is_not_believed(daemon):
    daemon.put("room", room())
    first = daemon.plan("room", **ACROSS).json
    daemon.plan("room", **ACROSS, resolution=8)
    daemon.stop()
    sql(daemon, "CREATE TEMP TABLE keys AS SELECT key FROM graphs WHERE id = 1",
        "DELETE FROM parts WHERE graph = 1", "DELETE FROM graphs WHERE id = 1",
        "UPDATE graphs SET key = (SELECT key FROM keys)")
    daemon.start()
    assert plan_again(daemon, first) == "built"


@pytest.mark.parametrize("spoil", [lambda data: b"no database" * 999, lambda data: data[:40000],
                                   lambda data: data[:100] + bytes(len(data) - 100)])
def test_damaged_database_is_set_aside(daemon, first, spoil):
    spoiled = spoil(daemon.db.read_bytes())
    daemon.db.write_bytes(spoiled)
    daemon.start()
    assert plan_again(daemon, first) == "built"
    assert daemon.db.with_suffix(".db.damaged").read_bytes() == spoiled
    daemon.restart()
    assert plan_again(daemon, first) == "store"


def test_flipped_bytes_never_change_the_path(daemon, first):
    # Without the times in it, the file is the same in every run, and so are the flipped bytes.
    sql(daemon, "UPDATE graphs SET build_ms = 1.5, used_ms = 1.5", "VACUUM")
    whole, rng = daemon.db.read_bytes(), random.Random(2)
    written = [i for i, byte in enumerate(whole) if byte]
    for _ in range(12):
        data = bytearray(whole)
        for i in rng.sample(written, rng.choice([1, 10, 300])):
            data[i] ^= 1 << rng.randrange(8)
        daemon.db.write_bytes(data)
        daemon.start()
        plan_again(daemon, first)
        assert daemon.stop() == 0


def test_database_may_be_lost_or_spoiled_while_running(daemon):
    daemon.put("room", room())
    for resolution, spoil in [(8, daemon.db.unlink),
                              (9, lambda: daemon.db.write_bytes(b"x" * 500000))]:
        spoil()
        assert daemon.plan("room", **ACROSS, resolution=resolution).json["graph"] == "built"
        daemon.restart()
        assert daemon.plan("room", **ACROSS, resolution=resolution).json["graph"] == "store"


@pytest.mark.parametrize("change", ["PRAGMA user_version = 99", "PRAGMA application_id = 7",
                                    "PRAGMA user_version = 99; PRAGMA journal_mode = WAL",
                                    "UPDATE graphs SET format = format + 1, key = 'new'"])
def test_cache_of_a_newer_version_or_another_program_is_untouched(daemon, first, change):
    sql(daemon, *change.split(";"))
    before = daemon.db.read_bytes()
    daemon.start()
    assert [plan_again(daemon, first) for _ in "12"] == ["built", "memory"]
    assert daemon.stop() == 0
    assert daemon.db.read_bytes() == before
    assert len(daemon.events("store_foreign")) == 1


def test_graphs_of_an_older_format_make_way(daemon, first):
    sql(daemon, "UPDATE graphs SET format = format - 1, key = 'old'")
    daemon.start()
    assert plan_again(daemon, first) == "built"
    assert daemon.stop() == 0
    assert sql(daemon, "SELECT count(DISTINCT graph) FROM parts") == [(1,)]


def test_unusable_cache_loses_only_time(start_daemon, tmp_path):
    daemon = start_daemon("--db", tmp_path)
    daemon.put("room", room())
    check_plan(room(), daemon.plan("room", **ACROSS), **ACROSS)
    assert daemon.metric("rvgd_store_up") == 0 and tmp_path.is_dir()


def test_store_evicts_the_least_recently_used_graph(start_daemon):
    daemon = start_daemon("--store-mb", 1)
    daemon.put("room", room())
    plan = functools.partial(plan_with_clearance, daemon)
    steps = 0
    while daemon.metric("rvgd_store_evictions_total") < 2:
        steps += 1
        plan(0)
        assert plan(steps) == "built"
        assert daemon.db.stat().st_size <= 1 << 20
    daemon.restart()
    assert [plan(0), plan(steps), plan(1)] == ["store", "store", "built"]


def test_store_keeps_a_graph_that_is_in_use(start_daemon):
    daemon = start_daemon("--store-mb", 1, "--workers", 2, *LONG_PATHS)
    daemon.put("track", TRACK)
    daemon.put("room", room())
    with pending(daemon, "/plan", LONG_PLAN):
        wait_until(lambda: daemon.events("graph_built"))
        for step in itertools.count():
            plan_with_clearance(daemon, step)
            if daemon.metric("rvgd_store_evictions_total") >= 2:
                break
        assert daemon.metric("rvgd_requests_in_flight") == 1
    daemon.restart()
    assert daemon.plan("track", start="a", goal="b").json["graph"] == "store"


def test_full_disk_fails_a_put_whole_and_planning_goes_on(start_daemon, tmp_path):
    disk = tmp_path / "disk"
    launcher = small_disk(disk, 300) or ["prlimit", "--fsize=300000"]
    daemon = start_daemon("--db", disk / "graphs.db", environments=disk, launcher=launcher)
    daemon.put("room", room())
    for name in ("room", "other"):
        answer = daemon.call("PUT", f"/environments/{name}", room(3, description="x" * 400000))
        assert answer.error == (507, "storage_failed")
    assert daemon.call("GET", "/environments/room").json == room()
    assert daemon.call("GET", "/environments/other").status == 404
    assert daemon.put("small", room(4)).status == 201
    for step in itertools.count():
        assert plan_with_clearance(daemon, step) == "built"
        if daemon.events("store_failed") or daemon.events("graph_not_stored"):
            break
    assert not daemon.events("store_damaged")
    check_plan(room(), daemon.plan("room", **ACROSS), **ACROSS)


@pytest.mark.parametrize("version", sorted({VERSION, *os.listdir(STORED)}))
def test_data_of_each_released_version_opens(start_daemon, tmp_path, version):
    kept = shutil.copytree(STORED / version, tmp_path / "kept")
    expected = json.loads((kept / "expected.json").read_text())
    daemon = start_daemon("--db", kept / "graphs.db", environments=kept / "environments")
    assert daemon.call("GET", "/environments").json["environments"] == expected["environments"]
    same_format = f"#define RVG_GRAPH_FORMAT {expected['graph_format']}\n" in \
        (ROOT / "core/rvg/graph.h").read_text()
    stale = "a stored graph no longer loads: raise RVG_GRAPH_FORMAT when its bytes change"
    for request in expected["plans"]:
        answer = daemon.call("POST", "/plan", request)
        environment = daemon.call("GET", f"/environments/{request['environment']}").json
        check_plan(environment, answer, **{key: request[key] for key in
                                           ("start", "goal", "robot", "clearance", "beta")})
        assert answer.json["graph"] == ("store" if same_format else "built"), stale
    await_store(daemon)
    assert (daemon.metric("rvgd_store_up"), daemon.metric("rvgd_store_damage_total")) == (1, 0)
