"""What the store writes, shares, migrates and gives up."""
import contextlib
import itertools
import json
import sqlite3

import pytest

from support.notation import box
from support.process import PATIENCE, wait_until
from support.service import ROOT
from worlds import (ACROSS, FOREST_WALK, await_store, forest, plan_with_clearance, room, small_disk,
                    sql)

WALK = {**FOREST_WALK, "resolution": 12, "timeout_ms": 600000}


def stored_forest(daemon):
    """Leaves a graph of many chunks in the store. Returns its plan."""
    daemon.put("forest", forest(7))
    plan = daemon.plan("forest", **WALK).json
    await_store(daemon)
    return plan


def twin_of_forest():
    """Another map to the cache, whose graph has the same bytes."""
    return {**forest(7), "boundary": forest(7)["boundary"] + forest(7)["boundary"][:1]}


def test_cache_of_schema_1_is_migrated_with_its_graphs(daemon):
    first = stored_forest(daemon)
    daemon.stop()
    newer = daemon.db.rename(daemon.folder / "newer.db")
    with contextlib.closing(sqlite3.connect(daemon.db)) as old:
        old.executescript((ROOT / "schema/001_graphs.sql").read_text() + f"""
            PRAGMA application_id = 1920362340; PRAGMA user_version = 1; ATTACH '{newer}' AS newer;
            INSERT INTO graphs SELECT * FROM newer.graphs;
            INSERT INTO chunks (graph, position, data) SELECT graph, position, data
            FROM newer.parts JOIN newer.chunks ON id = chunk ORDER BY position DESC""")
    daemon.start()
    again = daemon.plan("forest", **WALK).json
    assert (again["graph"], again["path"]) == ("store", first["path"])
    assert sql(daemon, "PRAGMA user_version") == [(2,)]
    assert daemon.metric("rvgd_store_damage_total") == 0


def test_chunks_are_written_once_and_go_with_their_last_graph(daemon):
    stored_forest(daemon)
    written = daemon.metric("rvgd_store_written_bytes_total")
    daemon.put("twin", twin_of_forest())
    assert daemon.plan("twin", **WALK).json["graph"] == "built"
    await_store(daemon)
    assert daemon.metric("rvgd_store_written_bytes_total") - written < written / 2

    daemon.put("forest", room())
    daemon.plan("forest", **ACROSS, resolution=12)
    wait_until(lambda: daemon.metric("rvgd_cache_graphs") == 2)
    daemon.restart()
    assert sql(daemon, "SELECT count(*) FROM graphs") == [(2,)]
    assert sql(daemon, "SELECT id FROM chunks EXCEPT SELECT chunk FROM parts") == []
    assert daemon.plan("twin", **WALK).json["graph"] == "store"


def test_an_edit_writes_only_the_parts_that_it_changed(daemon):
    daemon.put("forest", forest(18))
    daemon.plan("forest", **WALK)
    await_store(daemon)
    written = daemon.metric("rvgd_store_written_bytes_total")
    daemon.call("PUT", "/environments/forest/obstacles/pallet", box(6.5, 6.5, 7, 7))
    edited = daemon.plan("forest", **WALK).json
    await_store(daemon)
    assert 0 < daemon.metric("rvgd_store_written_bytes_total") - written < written / 2
    daemon.restart()
    again = daemon.plan("forest", **WALK).json
    assert (again["graph"], again["path"]) == ("store", edited["path"])


def test_damaged_shared_chunk_is_not_used_again(daemon):
    stored_forest(daemon)
    daemon.put("twin", twin_of_forest())
    daemon.plan("twin", **WALK)
    daemon.stop()
    sql(daemon, "UPDATE chunks SET data = zeroblob(length(data)) WHERE id = "
                "(SELECT chunk FROM parts GROUP BY chunk HAVING count(*) > 1)")
    daemon.start()
    assert daemon.plan("forest", **WALK).json["graph"] == "built"
    daemon.restart()
    assert daemon.plan("forest", **WALK).json["graph"] == "store"


def test_plan_does_not_wait_for_the_write(daemon):
    daemon.put("room", room())
    resolutions = itertools.count(8)

    # A write gives up on the lock after a second, which a busy machine may take to ask.
    def write_outlasts_its_plan():
        assert daemon.plan("room", **ACROSS, resolution=next(resolutions)).json["graph"] == "built"
        return daemon.metric("rvgd_store_writes_pending") == 1

    with contextlib.closing(sqlite3.connect(daemon.db, timeout=PATIENCE)) as database:
        database.execute("BEGIN EXCLUSIVE")
        wait_until(write_outlasts_its_plan)


@pytest.mark.parametrize("means", ["edit", "put", "file"])
def test_graph_is_built_from_the_one_before_any_change(start_daemon, means):
    daemon, changed = start_daemon(), room()
    daemon.put("room", changed)
    daemon.plan("room", **ACROSS)
    for y in (5.5, 6):
        changed["obstacles"][1:] = [{"name": "pallet", "polygon": box(3, y, 4, y + 1)}]
        if means == "edit":
            daemon.call("PUT", "/environments/room/obstacles/pallet", changed["obstacles"][1])
        elif means == "put":
            daemon.put("room", changed)
        else:
            (daemon.environments / "room.json").write_text(json.dumps(changed))
        daemon.call("GET", "/environments/room")
    path = daemon.plan("room", **ACROSS).json["path"]
    assert [event.get("from_previous") for event in daemon.events("graph_built")] == [None, True]
    fresh = start_daemon(environments=daemon.environments)
    assert fresh.plan("room", **ACROSS).json["path"] == path

    wait_until(lambda: daemon.metric("rvgd_cache_graphs") == 1)
    daemon.restart()
    assert sql(daemon, "SELECT count(*) FROM graphs") == [(1,)]
    assert daemon.plan("room", **ACROSS).json["graph"] == "store"


def test_storing_resumes_once_a_newer_versions_cache_is_removed(daemon):
    daemon.put("room", room())
    daemon.stop()
    sql(daemon, "PRAGMA user_version = 99")
    daemon.start()
    plan_with_clearance(daemon, 0)
    daemon.db.unlink()
    plan_with_clearance(daemon, 1)
    daemon.restart()
    assert plan_with_clearance(daemon, 1) == "store"


def test_cache_leaves_room_on_its_disk_and_gives_way_to_maps(start_daemon, tmp_path):
    disk = tmp_path / "disk"
    launcher = small_disk(disk, 1600)
    if not launcher:
        pytest.skip("this system allows no mount namespace")
    daemon = start_daemon("--db", disk / "graphs.db", environments=disk, launcher=launcher)
    daemon.put("room", room())
    step = 0
    while daemon.metric("rvgd_store_evictions_total") < 2:
        plan_with_clearance(daemon, step := step + 1)
    assert daemon.metric("rvgd_store_bytes") <= 1200 << 10
    assert daemon.metric("rvgd_store_failures_total") == 0
    daemon.put("large", room(description="x" * 1000000))
    assert daemon.plan("room", **ACROSS, resolution=8).status == 200
