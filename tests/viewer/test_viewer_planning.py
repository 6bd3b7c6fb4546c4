"""Editing the request, and what the viewer shows of the answer."""
import json
import math
import subprocess

import pytest
from selenium.webdriver.common.keys import Keys

from rooms import ROOM, assert_same_motion
from support.oracle import Checker
from support.process import wait_until

PIXEL = 0.03  # at the zoom that fits ROOM, with rounding


def near(x, y):
    return {"x": pytest.approx(x, abs=2 * PIXEL), "y": pytest.approx(y, abs=2 * PIXEL)}


def position(pose):
    return {"x": pose["x"], "y": pose["y"]}


def test_opens_on_the_daemons_plan_and_loads_nothing_from_elsewhere(room, daemon):
    plan = daemon.plan("room", robot="cart", start="in", goal="out").json
    assert_same_motion(room.plan(), plan)
    assert room["#length"].text == f"{plan['length']:.2f}"
    assert f" {math.degrees(plan['rotation']):.0f}° " in room["#rotation"].text
    assert room["#duration"].text == "–"
    assert room["#computing"].text.startswith("Computed in")
    assert (room.value("#start-place"), room.value("#goal-place")) == ("in", "out")
    loaded = room.evaluate("performance.getEntriesByType('resource').map(({name}) => name)")
    assert loaded and all(url.startswith(daemon.url) for url in loaded)


def test_the_plan_follows_a_drag_before_it_ends(room):
    room.mouse("Pressed", room.middle("#goal-handle .grip"))
    for x, y in ((15, 5), (6, 8)):
        room.mouse("Moved", room.pixel(x, y))
        assert position(room.plan()["path"][-1]) == near(x, y)
    room.mouse("Released", room.pixel(6, 8))
    assert room.value("#goal-place") == ""

    room.drag(room.middle("#start-handle .knob"), room.pixel(3, 6))
    assert room.plan()["path"][0] == {"x": 3, "y": 3, "theta": math.pi / 2}
    assert room.value("#start-heading") == "90"


def test_options_reach_the_daemon_and_the_copied_command_gives_the_same_plan(room):
    room["#options summary"].click()
    for field, text in (("resolution", "12"), ("alpha", "2"), ("beta", "3"), ("clearance", "0.1")):
        room.fill(f"#{field}", text)
    room["#refine"].click()
    room.choose("#goal-place", "corner")
    plan = room.plan()
    assert room.copied_request() == {
        "environment": "room", "robot": "cart", "start": {"x": 3, "y": 3, "theta": 0},
        "goal": {"x": 3, "y": 10}, "resolution": 12, "alpha": 2, "beta": 3, "clearance": 0.1,
        "refine": False}
    assert room["#copied"].text == "Copied"
    printed = subprocess.run(["sh", "-c", room.value("#curl")], capture_output=True, check=True)
    assert_same_motion(plan, json.loads(printed.stdout))
    assert (plan["resolution"], plan["cost"]) == (12, pytest.approx(14))


def test_a_drawn_obstacle_is_avoided_moved_and_removed(room):
    plain = room.plan()["length"]
    room["#draw-request-obstacle"].click()
    room.drag(room.pixel(4.5, 5.5), room.pixel(7.5, 8))
    detour = room.plan()
    [ring] = room.copied_request()["obstacles"]
    assert [dict(zip("xy", point)) for point in ring[::2]] == [near(4.5, 5.5), near(7.5, 8)]
    assert detour["length"] > plain + 0.1
    blocked = {**ROOM, "obstacles": [*ROOM["obstacles"], ring]}
    assert Checker(blocked, "cart").fault(detour["path"]) is None

    room.drag(room.middle(".obstacle .grip"), room.pixel(17, 3))
    assert room.plan() is None
    assert "goal" in room["#problem-headline"].text
    room[".obstacle .remove"].click()
    assert room.plan()["length"] == plain


def test_the_address_brings_the_plan_back(room):
    room["#options summary"].click()
    room.fill("#beta", "0.7")
    room.fill("#goal-heading", "-135")
    room["#show-layer"].click()
    room["#draw-request-obstacle"].click()
    room.drag(room.pixel(4.5, 5.5), room.pixel(7.5, 8))
    plan, request = room.plan(), room.copied_request()
    wait_until(lambda: "obstacle" in room.address())
    room.driver.refresh()
    assert room.plan()["path"] == plan["path"]
    assert room.copied_request() == request
    assert room["#show-layer"].is_selected()

    room.evaluate("location.hash = 'environment=room&start=corner&goal=in&beta=x&obstacle=1,2'")
    wait_until(lambda: room.value("#start-place") == "corner")
    assert room.plan()["length"] == pytest.approx(7)


def test_errors_stand_where_they_happened(room):
    room.drag(room.middle("#start-handle .grip"), room.pixel(10, 5))
    assert room.plan() is None
    assert room["#problem-headline"].text == "The robot does not fit at the start"
    (x, y), (note_x, note_y) = room.pixel(10, 5), room.middle("#problem")
    assert abs(note_x - x) <= 20 and 0 < y - note_y < 200
    room.screenshot("collision")

    room.choose("#start-place", "in")
    room["#options summary"].click()
    room.fill("#resolution", "2")
    assert room.plan() is None
    assert "4" in room.shown("#options-problem").text
    assert room["#resolution"].get_attribute("aria-invalid") == "true"
    assert not room["#problem"].is_displayed()
    room.fill("#resolution", "")
    assert room.plan()["resolution"] == 36
    assert not room["#options-problem"].is_displayed()


def test_a_layer_shows_why_the_door_is_closed(room):
    room.choose("#robot", "crate")
    assert room.plan() is None
    assert room.value("#beta") == "0.5"
    assert room["#problem-headline"].text == "No path reaches the goal"
    door = (10.3, 11.25)
    assert room.colour_at(*door) == room.colour("floor")
    room["#show-why"].click()
    wait_until(lambda: "at 0°" in room["#layer-text"].text)
    assert room.colour_at(*door) == room.colour("grown")
    room.screenshot("closed-door")

    room["#layer-heading"].send_keys(Keys.RIGHT * 30)
    wait_until(lambda: "at 30°" in room["#layer-text"].text)
    vertex = room.colour("vertex")
    assert vertex in room.screenshot().getdata()
    room["#layer-edges"].click()
    assert vertex not in room.screenshot().getdata()
    assert room.colour_at(*door) == room.colour("grown")
    room["#show-layer"].click()
    assert room.colour_at(*door) == room.colour("floor")


def test_the_robot_is_scrubbed_and_played_over_its_swept_area(room):
    room.choose("#goal-place", "corner")
    room.plan()
    swept, beside = (3.45, 6.5), (3.75, 6.5)
    before = room.colour_at(*swept)
    assert before != room.colour_at(*beside) == room.colour("floor")
    room["#position"].send_keys(Keys.PAGE_UP * 5)
    assert room["#pose"].text == "3, 6.5, 0°"
    assert room.colour_at(*swept) != before
    room["#play"].click()
    wait_until(lambda: room["#pose"].text == "3, 10, 0°")
    wait_until(lambda: room["#play"].get_attribute("aria-pressed") == "false")


def test_the_keyboard_alone_edits_the_plan(room):
    room.tab_to("#map")
    scale = room.evaluate("state.camera.scale")
    room.press("+", Keys.LEFT * 8, "g")
    assert room.evaluate("state.camera.scale") == pytest.approx(1.5 * scale)
    assert position(room.plan()["path"][-1]) == near(10 - 8 * 40 / (1.5 * scale), 6)
    room.press(Keys.UP * 4, "o", "0")
    assert room.evaluate("state.camera.scale") == scale

    room.tab_to("#start-handle .grip")
    room.press(Keys.UP * 10, "qqqe")
    start = room.plan()["path"][0]
    assert position(start) == near(3, 3 + 40 / scale)
    assert start["theta"] == pytest.approx(math.radians(10))

    assert len(room.evaluate("state.obstacles")) == 1
    room.tab_to(".obstacle .grip")
    room.press(Keys.DELETE)
    assert room.evaluate("state.obstacles") == []
