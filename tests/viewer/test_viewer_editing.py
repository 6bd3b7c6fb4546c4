"""Editing a map's places, zones, obstacles and robots, and saving them."""
import json
import math

import pytest
from selenium.webdriver.common.keys import Keys

from page import SHIFT
from rooms import ROOM, stored, stored_names
from support.process import wait_until
from support.shapes import block

SPECKS = [block(x, 7, 0.1, 0.1) for x in (2, 3, 4, 5)]
TWINS = [{"name": "keepout", "polygon": block(x, 1, 1, 1)} for x in (5, 7)]


def corners(*points):
    return [pytest.approx(point, abs=0.04) for point in points]


def writes(daemon):
    return [(event["method"], event["path"].removeprefix("/environments/room"))
            for event in daemon.events("request") if event["method"] in ("PUT", "DELETE")][1:]


@pytest.fixture
def scan(daemon, page):
    """The editor, on a room with unnamed specks and two obstacles of one name."""
    daemon.put("room", {**ROOM, "obstacles": [*SPECKS, *TWINS, *ROOM["obstacles"]]})
    page.open(daemon.url)
    page.plan()
    page["#tab-edit"].click()
    return page


def test_places_are_added_moved_renamed_and_deleted(editor, daemon):
    editor["#draw-places"].click()
    editor.drag(editor.pixel(6, 8), editor.pixel(6, 10))
    editor.fill("#item-name", "Tor 1/é?")
    editor.screenshot("edit-place")
    editor.drag(editor.pixel(17, 3), editor.pixel(15, 2))
    editor.click(editor.pixel(3, 10))
    editor.press(Keys.DELETE)
    assert stored(daemon) == ROOM
    assert editor["#save-status"].text == "3 unsaved changes"

    assert editor.save() == "All saved"
    assert stored(daemon)["places"] == {
        "in": ROOM["places"]["in"],
        "out": pytest.approx({"x": 15, "y": 2, "theta": 0}, abs=0.04),
        "Tor 1/é?": pytest.approx({"x": 6, "y": 8, "theta": math.pi / 2}, abs=0.04)}
    assert [method for method, route in writes(daemon) if route.startswith("/places/")] == [
        "PUT", "PUT", "DELETE"]
    editor["#tab-plan"].click()
    assert editor.plan()["path"][-1] == pytest.approx(stored(daemon)["places"]["out"])


def test_an_obstacle_is_drawn_by_its_corners_and_reshaped(editor, daemon):
    editor["#draw-obstacles"].click()
    for point in ((2, 5), (6, 5), (6, 8), (2, 5)):
        editor.click(editor.pixel(*point))
    editor.drag(editor.pixel(6, 8), editor.pixel(7, 9))
    editor.drag(editor.pixel(4, 5), editor.pixel(4, 4))
    editor.drag(editor.pixel(5, 6), editor.pixel(5.5, 6))
    editor.screenshot("edit-obstacle")
    assert editor.save() == "All saved"
    assert stored(daemon)["obstacles"] == [*ROOM["obstacles"], {
        "name": "obstacle-1", "polygon": corners([2.5, 5], [4.5, 4], [6.5, 5], [7.5, 9])}]


def test_moving_and_renaming_an_obstacle_keeps_its_holes_and_its_position_in_the_list(scan, daemon):
    scan.click(scan.pixel(14.5, 9))
    scan.drag(scan.pixel(14.5, 9), scan.pixel(14.5, 8))
    scan.fill("#item-name", "wall")
    assert "already" in scan["#edit-problem"].text
    scan.fill("#item-name", "store")
    assert scan.save() == "All saved"
    assert stored(daemon)["obstacles"][-1] == {
        "name": "store", "polygon": corners(*block(16, 8, 4, 3)),
        "holes": [corners(*block(16, 8, 2, 1))]}
    assert len(writes(daemon)) == 1


def test_unnamed_obstacles_and_those_that_share_a_name_are_edited_one_by_one(scan, daemon):
    scan.button("cart").click()
    scan.drag(scan.pixel(1.5, 6.5), scan.pixel(3.5, 7.5), modifiers=SHIFT)
    scan.click(scan.pixel(7, 1), modifiers=SHIFT)
    assert scan["#item-title"].text == "3 items"
    scan["#delete-item"].click()
    scan.click(scan.pixel(5, 7))
    scan.press(Keys.UP)
    assert scan.save() == "All saved"
    speck, moved, *others = stored(daemon)["obstacles"]
    assert (speck, others) == (SPECKS[2], [TWINS[0], *ROOM["obstacles"]])
    assert moved == corners(*block(5, 7 + 4 / scan.evaluate("state.camera.scale"), 0.1, 0.1))
    assert {route.split("?")[0] for _, route in writes(daemon)} == {"/obstacles"}

    for _ in range(2):
        scan["#undo"].click()
    assert scan.save() == "All saved"
    restored = stored(daemon)["obstacles"]
    assert len(restored) == 8 and all(item in restored for item in [*SPECKS, *TWINS])


def test_a_zone_gets_its_rules_and_follows_its_robots_name(editor, daemon):
    editor["#draw-zones"].click()
    editor.drag(editor.pixel(2, 5), editor.pixel(8, 8))
    for field, text in (("speed", "0.3"), ("cost_factor", "2"), ("direction", "90")):
        editor.fill(f"#zone-{field}", text)
    editor["#zone-robots [value=crate]"].click()
    editor.screenshot("edit-zone")
    assert editor.save() == "All saved"
    assert stored(daemon)["zones"] == [{
        "name": "zone-1", "polygon": corners([2, 5], [8, 5], [8, 8], [2, 8]), "speed": 0.3,
        "cost_factor": 2, "direction": math.pi / 2, "robots": ["cart"]}]

    editor.button("cart").click()
    editor["#delete-item"].click()
    assert "zone-1" in editor["#edit-problem"].text
    editor.fill("#item-name", "trolley")
    assert editor.save() == "All saved"
    assert sorted(stored(daemon)["robots"]) == ["crate", "trolley"]
    assert stored(daemon)["zones"][0]["robots"] == ["trolley"]


def test_a_robot_is_defined_with_its_outline_drive_and_limits(editor, daemon):
    editor["#add-robot"].click()
    editor.fill("#item-name", "fork lift")
    assert "letters" in editor["#edit-problem"].text
    editor.fill("#item-name", "forklift")
    editor.choose("#robot-drive", "steered")
    for field, text in (("front", "1.5"), ("rear", "0.25"), ("width", "1"),
                        ("turning-radius", "1.2"), ("speed", "1.5")):
        editor.fill(f"#robot-{field}", text)
    editor["#robot-reverse"].click()
    assert editor.save() == "1 unsaved change"
    assert "forklift" in editor["#edit-problem"].text
    assert "turn_rate" in editor["#edit-problem"].text
    editor.screenshot("edit-robot")

    editor["#robot-turn_rate"].send_keys("0.8")
    assert editor.save() == "All saved"
    assert stored(daemon)["robots"]["forklift"] == {
        "footprint": [[-0.25, -0.5], [1.5, -0.5], [1.5, 0.5], [-0.25, 0.5]],
        "drive": {"type": "steered", "turning_radius": 1.2, "reverse": False},
        "limits": {"speed": 1.5, "turn_rate": 0.8}}


def test_an_outline_is_round_or_pasted_and_the_robots_defaults_stay(editor, daemon):
    editor.button("crate").click()
    editor.choose("#robot-shape", "round")
    editor.fill("#robot-radius", "0.3")
    editor.button("cart").click()
    editor.choose("#robot-shape", "polygon")
    editor.fill("#robot-corners", "1, 2, three")
    assert "three corners" in editor["#edit-problem"].text
    editor.fill("#robot-corners", '"[ [0.5, 0], [-0.3, 0.3], [-0.3, -0.3] ]"')
    assert editor.save() == "All saved"
    robots = stored(daemon)["robots"]
    assert robots["cart"] == {"footprint": [[0.5, 0], [-0.3, 0.3], [-0.3, -0.3]]}
    assert robots["crate"]["defaults"] == {"beta": 0.5}
    assert [math.hypot(*corner) for corner in robots["crate"]["footprint"]] == [
        pytest.approx(0.3 / math.cos(math.pi / 16))] * 16


def test_undo_redo_and_discard_and_a_reload_keeps_the_changes(editor, daemon):
    wall = (10, 2)
    editor.click(editor.pixel(*wall))
    editor.press(Keys.DELETE)
    assert editor.colour_at(10.5, 2.5) == editor.colour("floor")
    editor["#map"].send_keys(Keys.CONTROL, "z")
    assert editor["#save-status"].text == "All saved"
    editor["#redo"].click()
    editor["#discard"].click()
    assert editor.colour_at(10.5, 2.5) == editor.colour("obstacle")
    editor["#undo"].click()

    editor.driver.refresh()
    assert editor.plan()["length"] > 20
    assert "1 unsaved change" in editor["#unsaved-note"].text
    editor["#tab-edit"].click()
    assert editor.save() == "All saved"
    assert stored_names(daemon, "obstacles") == ["cage"]


def test_a_map_is_exported_with_its_changes_and_then_deleted(editor, daemon, tmp_path):
    editor.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                  {"behavior": "allow", "downloadPath": str(tmp_path)})
    editor.button("corner").click()
    editor["#delete-item"].click()
    editor["#export"].click()
    exported = tmp_path / "room.json"
    wait_until(lambda: exported.exists() and exported.read_text().endswith("\n}\n"))
    places = {name: ROOM["places"][name] for name in ("in", "out")}
    assert json.loads(exported.read_text()) == {**ROOM, "places": places}

    editor["#delete-map"].click()
    daemon.put("room", {**ROOM, "description": "changed meanwhile"})
    editor["#delete-confirm"].click()
    assert "not deleted" in editor.shown("#delete-problem").text
    editor.screenshot("delete")
    editor["#delete-confirm"].click()
    editor.shown("#empty")
    assert daemon.call("GET", "/environments/room").status == 404


def test_many_changes_and_a_name_that_no_url_can_hold_are_saved_whole(daemon, page):
    specks = [block(1 + i / 10, 7, 0.05, 0.05) for i in range(60)]
    daemon.put("room", {**ROOM, "obstacles": [*specks, *ROOM["obstacles"]]})
    page.open(daemon.url)
    page.plan()
    page["#tab-edit"].click()
    page.drag(page.pixel(0.5, 6.5), page.pixel(8, 7.5), modifiers=SHIFT)
    page.press(Keys.DELETE)
    assert page.save() == "All saved"
    page.button("corner").click()
    page.fill("#item-name", "..")
    assert page.save() == "All saved"
    assert stored(daemon)["obstacles"] == ROOM["obstacles"]
    assert sorted(stored(daemon)["places"]) == ["..", "in", "out"]
    assert writes(daemon) == [("PUT", "")] * 2
