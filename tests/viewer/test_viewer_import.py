"""The import dialog: dropped files, the preview, and choosing a drawing's floor and layers."""
import json

import pytest

from page import SHIFT
from rooms import ROOM
from support.dxf import MILLIMETRES, drawing, polyline
from support.process import wait_until
from support.service import ROOT
from support.shapes import block

ROS_YAML = b"""image: elsewhere.pgm
resolution: 0.1
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.2
"""
NAV2 = b"""global_costmap:
  global_costmap:
    ros__parameters:
      footprint: "[[0.3, 0.2], [0.3, -0.2], [-0.3, -0.2], [-0.3, 0.2]]"
      footprint_padding: 0.0
"""

# Two halls within the frame of a sheet, which is 40 by 24.
SITE = [("frame", block(20, 12, 40, 24)), ("walls", block(11, 12, 18, 16)),
        ("walls", block(28, 12, 16, 10)), ("racks", block(8, 12, 2, 10)),
        ("racks", block(14, 12, 2, 10)), ("paint, yellow", block(11, 12, 2, 12))]


def image(value):
    return b"P5 100 60 255\n" + bytes(value(x, row) for row in range(60) for x in range(100))


ROS_IMAGE = image(lambda x, row: 0 if 45 <= x < 55 and row > 20 or (x, row) == (20, 5) else 254)


def geojson(features):
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"Layer": layer},
         "geometry": {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}}
        for layer, ring in features]}).encode()


def dxf(features):
    """In millimetres, and it says so."""
    outlines = [polyline([(1000 * x, 1000 * y) for x, y in ring], layer.replace(",", ""))
                for layer, ring in features]
    return drawing(*outlines, units=MILLIMETRES).encode()


def click_site(page, x, y, **more):
    page.previewed()
    frame = page.box("#import-picture")
    scale = page.evaluate(f"camera.fitted({json.dumps(frame)}, "
                          "{left: 0, bottom: 0, right: 40, top: 24}, 32).scale",
                          camera="model/camera")
    middle_x, middle_y = page.middle("#import-picture")
    page.click((middle_x + (x - 20) * scale, middle_y - (y - 12) * scale), **more)
    page.previewed()


def submit(page, daemon, name):
    page.previewed()
    page["#import-submit"].click()
    wait_until(lambda: page.value("#environment") == name)
    return daemon.call("GET", f"/environments/{name}").json


@pytest.fixture
def empty(daemon, page):
    page.open(daemon.url)
    page.shown("#empty")
    return page


def test_a_dropped_ros_map_is_previewed_imported_and_planned_on(empty, daemon):
    empty.drop({"Floor 2.YAML": ROS_YAML})
    assert empty.value("#import-name") == "Floor-2"
    assert "image" in empty["#import-problem"].text

    empty.drop({"Floor 2.pgm": ROS_IMAGE})
    assert not empty["#import-problem"].is_displayed()
    assert empty["#import-size"].text == "10.00 × 6.00 m, 2 obstacles"
    assert daemon.call("GET", "/environments").json["environments"] == []
    empty.fill("#import-robot", "0.2")
    submit(empty, daemon, "Floor-2")
    assert empty.plan()["length"] > 3
    assert empty["#scale"].text == "1 m"
    assert not empty["#empty"].is_displayed()


def test_a_robots_file_zones_a_speed_mask_and_the_options_reach_the_import(empty, daemon):
    zones = {"zoneSet": {"mapId": "hall", "zoneSetId": "a", "zones": [{
        "zoneId": "pit", "zoneType": "BLOCKED",
        "vertices": [{"x": x, "y": y} for x, y in block(8, 1, 1, 1)]}]}}
    empty.drop({"hall.yaml": ROS_YAML, "hall.pgm": ROS_IMAGE, "params.yaml": NAV2,
                "site.json": json.dumps(zones).encode(),
                "speed.yaml": ROS_YAML.replace(b"0.65", b"1.0").replace(b"0.2", b"0.0")
                + b"mode: scale\n",
                "speed.pgm": image(lambda x, row: 128 if x < 30 else 255)})
    for summary in ("More about the robot", "More about a ROS map"):
        empty.driver.find_element("xpath", f"//summary[.='{summary}']").click()
    empty.choose("#import-drive", "steered")
    for name, text in (("turning_radius", "0.5"), ("speed", "1.2"), ("turn_rate", "1"),
                       ("despeckle", "many")):
        empty.fill(f"[name={name}]", text)
    empty.previewed()
    assert empty["[name=despeckle]"].get_attribute("aria-invalid") == "true"
    empty.fill("[name=despeckle]", "2")
    empty.previewed()
    empty.screenshot("import-ros")

    hall = submit(empty, daemon, "hall")
    robot = hall["robots"]["robot"]
    assert (robot["drive"]["type"], robot["drive"]["turning_radius"]) == ("steered", 0.5)
    assert max(robot["footprint"]) == [0.3, 0.2]
    assert len(hall["obstacles"]) == 1
    assert {rule for zone in hall["zones"] for rule in zone} >= {"blocked", "speed"}
    assert "speck" in empty["#warning-list"].text


@pytest.mark.parametrize("name, write", [("site.geojson", geojson), ("site.dxf", dxf)])
def test_clicks_choose_the_floor_and_the_layers(empty, daemon, name, write):
    empty.drop({name: write(SITE)})
    empty.fill("#import-robot", "0.3")
    empty.previewed()
    assert empty.value("#import-layer-key") == "Layer"
    empty["#import-layers [value=frame]"].click()
    click_site(empty, 4, 6)
    assert empty["#import-size"].text.startswith("18.00 × 16.00")
    click_site(empty, 30, 12, modifiers=SHIFT)
    assert empty["#import-size"].text.startswith("34.00 × 16.00")
    empty["#import-click-layer"].click()
    click_site(empty, 11, 12)
    assert not empty["#import-layers [value^=paint]"].is_selected()
    empty.screenshot(f"import-{name}")

    assert len(submit(empty, daemon, "site")["obstacles"]) == 2
    plan = daemon.plan("site", start={"x": 11, "y": 5, "theta": 0}, goal={"x": 11, "y": 19})
    assert plan.json["length"] == pytest.approx(14)
    assert daemon.plan("site", start={"x": 18, "y": 12, "theta": 0},
                       goal={"x": 30, "y": 12}).json["length"] == pytest.approx(12)


def test_the_example_depot_has_a_floor_at_the_defaults_and_in_a_narrow_window(empty, daemon):
    empty.resize(400, 800)
    empty.drop({"depot.geojson": (ROOT / "examples/depot.geojson").read_bytes()})
    empty.fill("#import-robot", "0.3")
    empty.previewed()
    assert "floor" in empty["#import-layers"].text
    empty.screenshot("import-narrow")
    assert empty["#import-size"].text == "24.00 × 14.00 m, 3 obstacles"
    assert len(submit(empty, daemon, "depot")["obstacles"]) == 3
    assert empty.plan()["length"] > 5


def test_messages_name_the_dialogs_fields_and_no_flags(empty, daemon):
    empty.drop({"hall.dxf": (ROOT / "examples/tutorial.dxf").read_bytes()})
    warnings = [
        "No floor was chosen, so feature 1, which encloses the others, is taken as the floor",
        "Lines (3) became walls 0.01 thick; “Thickness of lines” changes that"]
    assert empty.texts("#import-warnings li")[1:] == warnings
    submit(empty, daemon, "hall")
    assert empty.texts("#warning-list li") == warnings
    assert empty.evaluate("messages.importText('give --turning-radius, or --drive differential')",
                          messages="import/messages") == (
        "Give “Turning radius”, or “Drive” differential")


def test_an_import_replaces_an_environment_only_when_told_to(room, daemon):
    room.drop({"room.json": json.dumps({**ROOM, "obstacles": []}).encode()})
    room["#import-submit"].click()
    assert "taken" in room.shown("#import-problem").text
    assert len(daemon.call("GET", "/environments/room").json["obstacles"]) == 2
    room["#import-replace"].click()
    room["#import-submit"].click()
    wait_until(lambda: room["#length"].text == "14.00")


def test_degrees_are_projected_and_a_robot_is_added_afterwards(empty, daemon):
    lonlat = [(layer, [[8.5 + x / 75000, 47.4 + y / 111000] for x, y in ring])
              for layer, ring in SITE[:1] + SITE[3:5]]
    empty.drop({"site.geojson": geojson(lonlat)})
    assert "“Degrees: project them”" in empty["#import-problem"].text
    empty.screenshot("import-degrees")
    empty["[name=project]"].click()
    submit(empty, daemon, "site")
    empty.shown("#no-robot")
    empty["#tab-edit"].click()
    empty["#add-robot"].click()
    assert empty.save() == "All saved"
    empty["#tab-plan"].click()
    assert empty.plan()["length"] > 5
    assert empty["#length"].text.endswith(" m")
