"""The environments folder, and its routes."""
import concurrent.futures
import json
import os
import xml.etree.ElementTree

import pytest

from support.process import wait_until
from worlds import ACROSS, check_plan, pose, room

ROUTE = "/environments/room"


def listing(daemon):
    return daemon.call("GET", "/environments").json["environments"]


def test_put_get_list_delete(daemon):
    environment = room(projection={"type": "local_tangent_plane", "longitude": 14.4},
                       places={"<b>Büro</b> \"1\"": pose(2, 2)})
    created = daemon.call("PUT", ROUTE, environment)
    revision = created.json["revision"]
    assert (created.status, created.headers["ETag"]) == (201, f'"{revision}"')
    assert created.json == {"name": "room", "revision": revision, "warnings": []}
    assert listing(daemon) == [{"name": "room", "revision": revision, "robots": ["amr"]}]
    assert os.listdir(daemon.environments) == ["room.json"]
    assert json.loads((daemon.environments / "room.json").read_text()) == environment

    fetched = daemon.call("GET", ROUTE)
    assert (fetched.json, fetched.headers["ETag"]) == (environment, f'"{revision}"')
    assert daemon.call("HEAD", ROUTE).headers["ETag"] == f'"{revision}"'
    replaced = daemon.call("PUT", ROUTE, fetched.body)
    assert (replaced.status, replaced.json["revision"]) == (200, revision)

    assert daemon.call("DELETE", ROUTE).status == 204
    for method in ("GET", "DELETE"):
        assert daemon.call(method, ROUTE).error == (404, "unknown_environment")
    assert listing(daemon) == os.listdir(daemon.environments) == []


def test_revision_follows_content_and_not_spelling(daemon):
    revision = daemon.put("a", room()).json["revision"]
    respelled = json.dumps(room(5.0), indent=3, sort_keys=True).encode()
    assert daemon.call("PUT", "/environments/b", respelled).json["revision"] == revision
    others = [room(5.000001), room(places={}), room(places={"p": pose(1, 2)}),
              room(places={"p": pose(2, 1)}), room(robot={"defaults": {"refine": True}}),
              room(robot={"defaults": {"refine": False}})]
    revisions = {daemon.put("c", other).json["revision"] for other in others}
    assert len(revisions - {revision}) == len(others)


def test_place_where_a_robot_does_not_fit_is_a_warning(daemon):
    places = {"fine": pose(2, 2), "in-wall": pose(6, 2), "turned": {"x": 0.45, "y": 4}}
    warning, = daemon.put("room", room(places=places)).json["warnings"]
    assert '"amr"' in warning and '"in-wall"' in warning


def test_environment_may_wait_for_its_robot(daemon):
    assert "no robot" in daemon.put("room", {**room(), "robots": {}}).json["warnings"][0]
    assert daemon.plan("room", **ACROSS).error == (404, "unknown_robot")


def test_preconditions(daemon):
    mismatch = (412, "revision_mismatch")
    assert daemon.call("PUT", ROUTE, room(), {"If-Match": "*"}).error == mismatch
    first = daemon.call("PUT", ROUTE, room(), {"If-None-Match": "*"}).headers["ETag"]
    assert daemon.call("PUT", ROUTE, room(4), {"If-None-Match": "*"}).error == mismatch
    second = daemon.call("PUT", ROUTE, room(4), {"If-Match": f'"x", {first}'}).json["revision"]
    for stale in (first, '""', second[:-1]):
        assert daemon.call("PUT", ROUTE, room(3), {"If-Match": stale}).error == mismatch
        assert daemon.call("DELETE", ROUTE, None, {"If-Match": stale}).error == mismatch
    assert daemon.call("GET", ROUTE).json == room(4)
    assert os.listdir(daemon.environments) == ["room.json"]
    assert daemon.call("DELETE", ROUTE, None, {"If-Match": second}).status == 204


@pytest.mark.concurrency
def test_one_writer_wins_across_replicas(start_daemon):
    replicas = [start_daemon("--workers", 4)]
    replicas.append(start_daemon("--workers", 4, environments=replicas[0].environments))
    tag = replicas[0].put("room", room()).headers["ETag"]
    with concurrent.futures.ThreadPoolExecutor(8) as threads:
        for attempt in range(5):
            drafts = [room(description=f"{attempt} {i}") for i in range(8)]
            calls = [threads.submit(replicas[i % 2].call, "PUT", ROUTE, draft, {"If-Match": tag})
                     for i, draft in enumerate(drafts)]
            statuses = [call.result().status for call in calls]
            assert sorted(statuses) == [200] + [412] * 7
            for replica in replicas:
                answer = replica.call("GET", ROUTE)
                assert answer.json == drafts[statuses.index(200)]
            tag = answer.headers["ETag"]
    assert os.listdir(replicas[0].environments) == ["room.json"]


def test_next_request_sees_a_file_that_a_person_wrote(daemon):
    file = daemon.environments / "room.json"
    # In place, at one size and with one modification time, and faster than the clock ticks.
    for height in [3, 4] * 20:
        file.write_text(json.dumps(room(height)))
        os.utime(file, (0, 0))
        assert daemon.call("GET", ROUTE).json == room(height)
    file.write_text(json.dumps(room(6)), encoding="utf-16")
    check_plan(room(6), daemon.plan("room", **ACROSS), **ACROSS)
    file.unlink()
    assert daemon.plan("room", **ACROSS).error == (404, "unknown_environment")


def test_broken_files_are_reported_and_the_rest_serve(start_daemon, tmp_path):
    (tmp_path / "room.json").write_text(json.dumps(room()))
    (tmp_path / "cut.json").write_text('{"boundary":\n[[0, 0]')
    (tmp_path / "bare.json").write_text("{}")
    (tmp_path / "my map.json").write_text(json.dumps(room()))
    (tmp_path / "loud.JSON").write_text(json.dumps(room()))
    (tmp_path / "folder.json").mkdir()
    os.mkfifo(tmp_path / "pipe.json")
    (tmp_path / "notes.txt").write_text("not an environment")
    (tmp_path / ".room.json").write_text("an editor's copy")
    daemon = start_daemon(environments=tmp_path)

    errors = {entry["name"]: entry.get("error") for entry in listing(daemon)}
    assert list(errors) == ["bare", "cut", "folder", "loud", "my map", "pipe", "room"]
    assert errors.pop("room") is None and all(errors.values())
    assert "line 2" in errors["cut"] and "boundary is required" in errors["bare"]
    assert "lower-case .json" in errors["loud"]
    assert daemon.plan("cut", **ACROSS).error == (400, "invalid_environment")
    assert daemon.plan("room", **ACROSS).status == daemon.call("GET", "/readyz").status == 200
    assert daemon.metric("rvgd_environments_broken") == 4
    assert len(daemon.events("environment_broken")) == 4
    assert daemon.put("cut", room()).status == 200
    assert daemon.plan("cut", **ACROSS).status == 200
    assert daemon.call("DELETE", "/environments/bare").status == 204


def test_read_only_folder_serves_but_refuses_changes(daemon):
    daemon.put("room", room())
    daemon.environments.chmod(0o555)
    daemon.restart()
    assert daemon.call("PUT", ROUTE, room(4)).error == (403, "read_only")
    assert daemon.call("DELETE", ROUTE).error == (403, "read_only")
    check_plan(room(), daemon.plan("room", **ACROSS), **ACROSS)


def test_written_file_gets_its_prebuild_without_a_request(daemon):
    (daemon.environments / "room.json").write_text(json.dumps(room(robot={"prebuild": [8]})))
    assert wait_until(lambda: daemon.events("graph_built"))[0]["resolution"] == 8


def form(*parts, boundary="a=b"):
    body = "".join(f'--{boundary}\r\ncontent-disposition: form-data; filename="x; name=y"; '
                   f'name="{name}"\r\n\r\n{data}\r\n' for name, data in parts)
    return (f"preamble\r\n{body}--{boundary}--".encode(),
            {"Content-Type": f'Multipart/Form-Data; boundary="{boundary}"'})


def test_form_is_imported(daemon):
    wkt = "POLYGON ((500 0, 507 0, 507 5, 500 5, 500 0))"
    walls = "[[495, 0], [512, 0], [512, 8], [495, 8]]"
    answer = daemon.call("PUT", ROUTE, *form(("map", wkt), ("boundary", walls), ("radius", "0.3")))
    assert answer.status == 201, answer.body
    imported = daemon.call("GET", ROUTE).json
    request = {"start": pose(497, 2), "goal": pose(510, 2)}
    path = check_plan(imported, daemon.plan("room", **request), **request)
    assert max(step["y"] for step in path) > 5.29


def test_bad_form_names_its_fault(daemon):
    body, headers = form(("map", "POLYGON ((0 0, 1"), ("radius", "0.3"))
    answer = daemon.call("PUT", ROUTE, body, headers)
    assert (*answer.error, answer.json["pointer"]) == (400, "invalid_environment", "/map")
    for broken, words in [((body[:-9], headers), "closing boundary"),
                          ((b"", headers), "never shows its boundary"),
                          ((body.replace(b"content-", b"x-"), headers), "Content-Disposition"),
                          ((body, {"Content-Type": "multipart/form-data"}), "no boundary"),
                          (form(*[("select", "a=b")] * 65), "at most 64 parts"),
                          (form(("radius", "1")), "map")]:
        answer = daemon.call("PUT", ROUTE, *broken)
        assert answer.error == (400, "invalid_request") and words in answer.json["detail"]
    assert listing(daemon) == []


def test_map_picture(daemon):
    daemon.put("room", room(places={"<dock>": pose(2, 2)}))
    answer = daemon.call("GET", ROUTE + "/map.svg")
    assert "<dock>" in "".join(xml.etree.ElementTree.fromstring(answer.body).itertext())
    assert daemon.call("GET", "/environments/none/map.svg").error == (404, "unknown_environment")
