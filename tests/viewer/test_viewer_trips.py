"""Vias, goal lists, tolerances, drives, zones and time, as the viewer shows them."""
import math

import pytest
from selenium.webdriver.common.keys import Keys

from page import ALT, SHIFT
from rooms import ROOM, stored
from support.process import wait_until
from support.shapes import block

CART = ROOM["robots"]["cart"]
LIMITS = {"speed": 1.6, "turn_rate": 1, "acceleration": 0.4}


def hall(**robot):
    return {"boundary": block(15, 8, 30, 16), "unit": "m", "robots": {"cart": {**CART, **robot}}}


def test_a_click_on_a_place_goes_there_starts_there_or_passes_it(room):
    x, y = room.pixel(3, 10)
    room.click((x + 12, y + 14))  # on its name
    assert room.plan()["length"] == pytest.approx(7)
    room.click(room.pixel(17, 3), modifiers=SHIFT)
    room.click(room.pixel(3, 3), modifiers=ALT)
    assert [room.value(f"#{end}-place") for end in ("start", "via-1", "goal")] == [
        "out", "in", "corner"]
    room.click(room.pixel(6, 6))
    assert room.value("#goal-place") == "corner"


def test_vias_make_legs_and_the_address_keeps_them(room):
    direct = room.plan()["length"]
    room["#add-via"].click()
    assert room.plan()["length"] == pytest.approx(direct, rel=0.02)
    room.drag(room.middle("#via-1-handle .grip"), room.pixel(6, 9))
    room.choose("#via-1-place", "corner")
    first, second = room.plan()["legs"]
    assert room.texts("#legs tbody tr") == [
        "Via 1 7.00 – 7.00", f"Goal {second['length']:.2f} – {second['cost']:.2f}"]
    room.screenshot("via")

    wait_until(lambda: room.address().get("via") == "corner")
    room.driver.refresh()
    assert room.plan()["legs"] == [first, second]
    room["#via-1-remove"].click()
    assert room.plan()["length"] == direct
    assert not room["#legs"].is_displayed()


def test_the_cheapest_of_several_goals_is_named(room):
    room["#add-goal"].click()
    assert room.value("#goal-2-place") == "corner"
    assert room.plan()["length"] == pytest.approx(7)
    assert room["#chosen-goal"].text == "Goal 2 is the cheapest to reach"


def test_the_leg_without_a_path_and_the_via_in_collision_are_named(daemon, page):
    daemon.put("room", ROOM)
    page.open(daemon.url, "robot=crate&start=in&via=corner&via=17,5&goal=out")
    assert page.plan() is None
    assert page["#problem-headline"].text == "No path from via 1 to via 2"
    assert page["#problem-detail"].text.startswith("From via 1 to via 2")
    assert page.box("#problem")["right"] <= page.box("#map")["left"]
    page.screenshot("no-path")
    page.fill("#via-2-x", "10")
    assert page.plan() is None
    assert page["#problem-headline"].text == "The robot does not fit at via 2"


def test_a_moved_end_and_the_daemons_warnings_are_told(daemon, page):
    daemon.put("room", {**ROOM, "unit": "m"})
    page.open(daemon.url, "start=8.6,3,0&goal=3,6,90")
    assert page.plan() is None
    page["#options summary"].click()
    page.fill("#start_tolerance", "0.5")
    plan = page.plan()
    moved, warning = page.texts("#plan-warnings li")
    assert moved == "The start was moved by 0.2 m, so the robot fits."
    assert [warning] == plan["warnings"]
    page.screenshot("moved")


def test_a_turned_end_and_an_adjusted_via_are_told(daemon, page):
    aisle = [block(20, y, 20, 7.59) for y in (3.795, 12.205)]  # 0.82 wide, along y = 8
    daemon.put("hall", {**hall(), "obstacles": aisle})
    page.open(daemon.url, "start=20,8,0.05&via=14,8,-0.04&via=9.5,3,0&goal=25,8,0.03"
                          "&start_tolerance=0.2&via_tolerance=0.2&goal_tolerance=0.2")
    assert page.plan()
    assert page.texts("#plan-warnings li") == [f"{change}, so the robot fits." for change in (
        "The start was turned by 2.86°", "Via 1 was turned by 2.29°", "Via 2 was moved by 0.1 m",
        "The goal was turned by 1.72°")]
    page.screenshot("turned")


def outlined(page, zones):
    """For each of these rectangles, whether its upper side is drawn in red."""
    picture, red = page.screenshot(), page.colour("danger")
    corners = [zone["polygon"][3] for zone in zones]
    return [picture.getpixel(page.pixel(x + 0.2, y)) == red for x, y in corners]


@pytest.mark.parametrize("name, words", [(None, "an unnamed zone"), ("gate", 'the zone "gate"')])
def test_the_zone_that_closes_the_way_is_outlined(daemon, page, name, words):
    zones = [{"name": name, "polygon": block(5, 8, 2, 2), "blocked": True, "robots": ["crate"]},
             {"name": name, "polygon": block(14, 5, 2, 2), "speed": 1},
             {"name": name, "polygon": block(10, 11.1, 4, 1.6), "direction": math.pi}]
    daemon.put("room", {**ROOM, "zones": zones})
    page.open(daemon.url, "robot=cart&start=in&goal=out")
    assert page.plan() is None
    assert page["#problem-detail"].text.endswith(f"{words} stands in the way")
    assert outlined(page, zones) == [False, False, True]
    assert not page["#show-why"].is_displayed()
    page.screenshot("blamed-zone")
    page["#swap"].click()
    assert page.plan()
    assert outlined(page, zones) == [False] * 3


def test_the_zone_that_a_goal_is_in_is_outlined_and_not_covered(daemon, page):
    zones = [{"polygon": block(15, 3, 2, 2), "blocked": True},
             {"polygon": block(5, 6.5, 4, 4), "blocked": True}]
    daemon.put("room", {**ROOM, "zones": zones})
    page.open(daemon.url, "robot=cart&start=in&goal=5,5.5,0")
    assert page.plan() is None
    assert page["#problem-detail"].text == (
        "At the goal pose (5, 5.5) the robot is in an unnamed blocked zone; a goal tolerance, "
        "under Options, lets it move to a free pose")
    assert outlined(page, zones) == [False, True]
    assert page.box("#problem")["bottom"] < page.pixel(5, 8.5)[1]
    page.screenshot("goal-in-zone")


def test_the_options_suit_the_robot_and_can_become_its_defaults(daemon, page):
    daemon.put("room", {**ROOM, "robots": {
        "cart": CART, "tug": {**CART, "drive": {"type": "differential"}, "limits": LIMITS}}})
    page.open(daemon.url, "robot=tug&start=in&goal=corner")
    page.plan()
    page["#options summary"].click()
    general = {"preferred_clearance": 0.3, "via_tolerance": 0.1, "goal_tolerance": 0.2}
    driven = {"reverse_factor": 3, "cusp_length": 2}
    for name, value in {**general, **driven}.items():
        page.fill(f"#{name}", str(value))
    page.choose("#minimize", "time")
    plan = page.plan()
    assert plan["cost"] == pytest.approx(plan["duration"])
    page.screenshot("options")
    assert page.copied_request().items() >= {**general, **driven, "minimize": "time"}.items()

    page.choose("#robot", "cart")
    assert page.plan()
    assert not any(page[f"#{name}"].is_displayed() for name in (*driven, "minimize"))
    page["#keep-options"].click()
    assert page.save() == "All saved"
    assert stored(daemon)["robots"]["cart"]["defaults"] == general


def test_an_arc_is_drawn_and_played_as_an_arc(daemon, page):
    daemon.put("hall", hall(drive={"type": "steered", "turning_radius": 5, "reverse": False}))
    page.open(daemon.url, f"start=10,3,0&goal=15,8,{math.pi / 2}")
    assert page.plan()["length"] == pytest.approx(2.5 * math.pi)
    on_arc = (10 + 5 * math.sin(0.6), 8 - 5 * math.cos(0.6))
    assert page.colour_at(*on_arc) == pytest.approx(page.colour("path"), abs=60)
    assert page.colour_at(12.5, 5.5) == page.colour("floor")
    page["#position"].send_keys(Keys.PAGE_UP * 5)
    assert page["#pose"].text == "13.54, 4.46, 45°"


def test_reversing_is_drawn_in_its_own_colour(daemon, page):
    daemon.put("hall", hall(drive={"type": "steered", "turning_radius": 3}))
    page.open(daemon.url, "start=5,5,0&via=15,5,0&goal=12,5,0")
    assert page.plan()["cusps"] == 1
    assert page["#reversing"].text == "3.00 m in reverse, 1 gear change"
    assert page.colour_at(9, 5) == pytest.approx(page.colour("path"), abs=60)
    assert page.colour_at(14, 5) == pytest.approx(page.colour("reverse"), abs=60)


def test_a_plan_with_times_is_scrubbed_and_played_by_its_clock(daemon, page):
    daemon.put("hall", hall(limits=LIMITS))
    page.open(daemon.url, "start=3,5,0&goal=27,5,0")
    page.plan()
    assert (page["#length"].text, page["#duration"].text) == ("24.00 m", "19.0 s")
    page["#position"].send_keys(Keys.PAGE_UP)
    assert page["#clock"].text == "1.9 s · 0.76 m/s"
    assert page["#pose"].text == "3.72, 5, 0°"

    # The frames' own clock, which the player reads too, so that a slow machine changes nothing.
    for rate in (1, 4):
        page.choose("#play-rate", str(rate))
        played, passed = page.evaluate("""(async () => {
            const frame = () => new Promise((done) =>
              requestAnimationFrame((now) => done([state.position * 19, now / 1000])));
            store.update({playing: true});
            const first = await frame();
            const second = await frame();
            store.update({playing: false});
            return second.map((value, i) => value - first[i]);
        })()""", store="model/state")
        assert played == pytest.approx(rate * passed, rel=1e-3)
