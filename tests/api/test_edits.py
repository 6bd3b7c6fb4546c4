"""The routes that change one obstacle, zone, place or robot."""
import concurrent.futures
import json
import random
import urllib.parse

import pytest

from support.notation import box
from worlds import ACROSS, AMR, check_plan, pose, room

ROOM = "/environments/room"
PALLET = box(3, 6, 4, 7)


def stored(daemon):
    return json.loads((daemon.environments / "room.json").read_text())


@pytest.mark.parametrize("collection, first, second, missing", [
    ("obstacles", {"name": "x", "polygon": PALLET}, {"name": "x", "polygon": box(1, 6, 2, 7)},
     "not_found"),
    ("zones", {"name": "x", "polygon": PALLET, "speed": 1},
     {"name": "x", "polygon": PALLET, "blocked": True}, "not_found"),
    ("places", pose(2, 2), pose(10, 2), "unknown_place"),
    ("robots", {"footprint": AMR}, {"footprint": box(-1, -1, 1, 1)}, "unknown_robot"),
])
def test_item_is_added_read_replaced_and_deleted(daemon, collection, first, second, missing):
    daemon.put("room", room())
    route = f"{ROOM}/{collection}/x"
    for item, status in ((first, 201), (second, 200)):
        answer = daemon.call("PUT", route, item)
        assert answer.status == status, answer.body
        fetched = daemon.call("GET", route)
        assert (fetched.json, fetched.headers["ETag"]) == (item, f'"{answer.json["revision"]}"')
        assert daemon.put("copy", stored(daemon)).json["revision"] == answer.json["revision"]
    removed = daemon.call("DELETE", route)
    assert removed.headers["ETag"] == daemon.call("GET", ROOM).headers["ETag"]
    assert {key: value for key, value in stored(daemon).items() if value} == room()
    for method in ("GET", "DELETE"):
        assert daemon.call(method, route).error == (404, missing)
    assert daemon.call("PUT", route.replace("room", "none"), first).error == \
        (404, "unknown_environment")


def test_next_plan_avoids_a_new_obstacle(daemon):
    daemon.put("room", room())
    before = daemon.plan("room", **ACROSS).json
    revision = daemon.call("PUT", f"{ROOM}/obstacles/post", box(5.5, 4, 6.5, 6)).json["revision"]
    after = daemon.plan("room", **ACROSS)
    check_plan(stored(daemon), after, **ACROSS)
    assert after.json["revision"] == revision and after.json["length"] > before["length"] + 0.5


def test_edit_warns_of_a_place_that_it_covers(daemon):
    daemon.put("room", room(places={"dock": pose(2, 2)}))
    warning, = daemon.call("PUT", f"{ROOM}/obstacles/pallet", box(1, 1, 2, 2)).json["warnings"]
    assert '"dock"' in warning


def test_edit_keeps_the_rest_of_the_file_as_it_was_written(daemon):
    text = json.dumps(room(places={"a": pose(2, 2)}), indent=2).replace("12", "1.2e1")
    daemon.put("room", text.encode())
    daemon.call("PUT", f"{ROOM}/places/b", b' {"x": 1.50, "y": 2}\n')
    assert (daemon.environments / "room.json").read_text() == \
        text.replace("}\n  }\n}", '},\n    "b": {"x": 1.50, "y": 2}\n  }\n}')
    daemon.call("DELETE", f"{ROOM}/places/b")
    assert (daemon.environments / "room.json").read_text() == text


@pytest.mark.parametrize("layout", [{"separators": (",", ":")}, {"indent": "\t"}])
def test_random_edits_match_a_model(daemon, layout):
    names = ["a", "name", 'q"]}\\', "Büro 1/2", "?#%", "🚚"]
    rng, model = random.Random(1), room(description='"places": {[', places=None)
    daemon.put("room", json.dumps(model, **layout).encode())
    for step in range(60):
        name, is_place = rng.choice(names), rng.random() < 0.5
        route = f"{ROOM}/{'places' if is_place else 'obstacles'}/{urllib.parse.quote(name, '')}"
        obstacles = model["obstacles"]
        index = next((i for i, o in enumerate(obstacles) if "name" in o and o["name"] == name),
                     len(obstacles))
        exists = name in (model["places"] or {}) if is_place else index < len(obstacles)
        if rng.random() < 0.5:
            assert daemon.call("DELETE", route).status == (200 if exists else 404)
            if exists:
                model["places"].pop(name) if is_place else obstacles.pop(index)
        elif is_place:
            assert daemon.call("PUT", route, pose(step, 1)).status == (200 if exists else 201)
            model["places"] = {**(model["places"] or {}), name: pose(step, 1)}
        else:
            ring = box(1, 1, 2, 2 + step)
            body = rng.choice([ring, {"polygon": ring}, {"polygon": ring, "name": name}])
            assert daemon.call("PUT", route, body).status == (200 if exists else 201)
            obstacles[index:index + 1] = [{"name": name, "polygon": ring}]
        assert stored(daemon) == model


def test_position_reaches_items_without_a_name_of_their_own(daemon):
    twin = {"name": "twin", "polygon": PALLET}
    daemon.put("room", room(obstacles=[PALLET, twin, twin]))
    answer = daemon.call("DELETE", f"{ROOM}/obstacles/twin")
    assert answer.status == 400 and "index=1" in answer.json["detail"]
    assert daemon.call("GET", f"{ROOM}/obstacles?index=1").json == twin
    assert daemon.call("PUT", f"{ROOM}/obstacles?index=2", AMR).status == 200
    assert daemon.call("DELETE", f"{ROOM}/obstacles?index=0").status == 200
    for query, status in (("?index=2", 404), ("?index=-1", 400), ("?index=x", 400), ("", 400)):
        assert daemon.call("PUT", f"{ROOM}/obstacles{query}", AMR).status == status
    assert stored(daemon)["obstacles"] == [twin, AMR]


@pytest.mark.parametrize("item, body, code, pointer", [
    ("obstacles/x", b'[[0, 0]], "boundary": [', "invalid_json", None),
    ("obstacles/x", [[0, 0], [1, "a"], [2, 2]], "invalid_environment", "/1/1"),
    ("obstacles/x", {"polygon": [[0, 0]]}, "invalid_environment", "/polygon"),
    ("obstacles/x", {}, "invalid_environment", "/polygon"),
    ("obstacles/x", {"name": "y", "polygon": PALLET}, "invalid_request", "/name"),
    ("places/a%2Fb", {"x": 1, "y": []}, "invalid_environment", "/y"),
    ("places/%FF", pose(1, 1), "invalid_request", None),
    ("places/x", b"null", "invalid_environment", None),
    ("robots/a%20b", {"footprint": AMR}, "invalid_environment", None),
])
def test_bad_edit_names_its_fault_and_changes_nothing(daemon, item, body, code, pointer):
    daemon.put("room", room())
    answer = daemon.call("PUT", f"{ROOM}/{item}", body)
    assert (*answer.error, answer.json.get("pointer")) == (400, code, pointer)
    assert stored(daemon) == room()


def test_edits_honour_preconditions(daemon):
    stale, route = daemon.put("room", room()).headers["ETag"], f"{ROOM}/places/a"
    tag = daemon.call("PUT", route, pose(2, 2), {"If-Match": stale, "If-None-Match": "*"}) \
        .headers["ETag"]
    for method, target, headers in [("PUT", route, {"If-Match": stale}),
                                    ("PUT", route, {"If-None-Match": "*"}),
                                    ("DELETE", route + "b", {"If-Match": stale})]:
        assert daemon.call(method, target, pose(3, 3), headers).error == (412, "revision_mismatch")
    assert daemon.call("GET", route, None, {"If-None-Match": tag}).status == 304
    assert stored(daemon)["places"] == {"a": pose(2, 2)}
    assert daemon.call("DELETE", route, None, {"If-Match": tag}).status == 200


@pytest.mark.concurrency
def test_racing_edits_all_take_effect_across_replicas(start_daemon):
    replicas = [start_daemon("--workers", 4)]
    replicas.append(start_daemon("--workers", 4, environments=replicas[0].environments))
    replicas[0].put("room", room())
    with concurrent.futures.ThreadPoolExecutor(8) as threads:
        statuses = threads.map(lambda i: replicas[i % 2].call(
            "PUT", f"{ROOM}/places/p{i}", pose(i, 1)).status, range(40))
        assert list(statuses) == [201] * 40
    for replica in replicas:
        assert replica.call("GET", ROOM).json["places"] == {f"p{i}": pose(i, 1) for i in range(40)}
