"""map.svg, and /plan with Accept: image/svg+xml."""
import math
import re
from xml.etree import ElementTree

import pytest

from support.shapes import block

SVG = "{http://www.w3.org/2000/svg}"


def room(x=0.0, y=0.0, unit=1.0):
    def at(u, v, length, width):
        return block(x + u * unit, y + v * unit, length * unit, width * unit)

    return {
        "boundary": at(10, 5, 20, 10),
        "obstacles": [{"name": "wall", "polygon": at(10, 3, 2, 8)},
                      {"name": "cage", "polygon": at(16, 8, 6, 3), "holes": [at(16, 8, 2, 1)]},
                      at(2, 8, 1, 1)],
        "robots": {"cart": {"footprint": block(0, 0, 1.2 * unit, 0.8 * unit)}},
        "places": {"in": {"x": x + 3 * unit, "y": y + 2 * unit, "theta": 0},
                   "out": {"x": x + 17 * unit, "y": y + 2 * unit, "theta": math.pi / 2}},
    }


def parse(answer):
    assert answer.status == 200
    assert answer.headers["Content-Type"].startswith("image/svg+xml")
    return ElementTree.fromstring(answer.body)


def draw_map(daemon, environment):
    daemon.put("room", environment)
    return parse(daemon.call("GET", "/environments/room/map.svg"))


def draw_plan(daemon, **fields):
    request = {"environment": "room", "start": "in", "goal": "out", **fields}
    return parse(daemon.call("POST", "/plan", request, {"Accept": "image/svg+xml"}))


def part(picture, name):
    return picture.find(f".//*[@id='{name}']")


def numbers(text):
    return [float(number) for number in re.findall(r"-?[\d.]+(?:e[-+]\d+)?", text)]


def pixel(picture, x, y):
    """Where a point of room() is drawn, going by its boundary."""
    outline = numbers(part(picture, "boundary").get("d"))
    left, right, bottom = min(outline[::2]), max(outline[::2]), max(outline[1::2])
    return [left + x * (right - left) / 20, bottom - y * (right - left) / 20]


def names(picture):
    return {text.text: text for text in part(picture, "names")}


def test_the_map_has_its_obstacles_holes_places_and_names(daemon):
    picture = draw_map(daemon, room())
    assert [path.get("d").count("M") for path in part(picture, "obstacles")] == [1, 2, 1]
    assert len(part(picture, "places")) == 2
    assert set(names(picture)) == {"wall", "cage", "in", "out"}
    assert part(picture, "path") is None

    # A name lies on its obstacle, and not in the hole at the obstacle's middle.
    for name, point in (("wall", (10, 3)), ("cage", (16, 7))):
        text = names(picture)[name]
        assert [float(text.get(axis)) for axis in "xy"] == pytest.approx(pixel(picture, *point))


def test_the_plan_is_the_one_in_json_with_its_own_obstacles(daemon):
    daemon.put("room", room())
    extra = [{"name": "dropped pallet", "polygon": block(6, 5, 1, 1)}]
    plan = daemon.plan("room", start="in", goal="out", obstacles=extra).json
    picture = draw_plan(daemon, obstacles=extra)

    wanted = [value for pose in plan["path"] for value in pixel(picture, pose["x"], pose["y"])]
    assert numbers(part(picture, "path").get("points")) == pytest.approx(wanted, abs=0.01)
    goal = part(picture, "goal").find(f"{SVG}use").get("transform")
    assert numbers(goal) == pytest.approx([*pixel(picture, 17, 2), -90], abs=0.01)
    assert len(part(picture, "outlines")) > 10
    assert len(part(picture, "extra")) == 1 and "dropped pallet" in names(picture)
    assert f"length {plan['length']:.4g}" in "".join(part(picture, "caption").itertext())


def test_a_plan_that_goes_nowhere_is_drawn(daemon):
    daemon.put("room", room())
    picture = draw_plan(daemon, goal="in")
    assert len(part(picture, "outlines")) == 0
    assert numbers(part(picture, "path").get("points"))[:2] == pytest.approx(pixel(picture, 3, 2))


def driven_room():
    environment = room()
    environment["robots"]["cart"].update(drive={"type": "steered", "turning_radius": 2},
                                         limits={"speed": 1, "turn_rate": 1})
    return environment


def points(line):
    values = numbers(line.get("points"))
    return list(zip(values[::2], values[1::2]))


def test_an_arc_is_drawn_round_with_the_robot_along_it(daemon):
    daemon.put("room", driven_room())
    picture = draw_plan(daemon, goal={"x": 5, "y": 4, "theta": math.pi / 2})
    centre = pixel(picture, 3, 4)
    radius = math.dist(centre, pixel(picture, 3, 2))
    track = points(part(picture, "path"))
    middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in zip(track, track[1:])]
    assert all(abs(math.dist(point, centre) - radius) < 0.1 for point in track + middles)
    outlines = [numbers(use.get("transform")) for use in part(picture, "outlines")]
    assert len(outlines) > 3 and part(picture, "heading") in part(picture, "robot")
    for x, y, degrees in outlines:
        assert (x - centre[0], y - centre[1]) == pytest.approx(
            (-radius * math.sin(math.radians(degrees)), radius * math.cos(math.radians(degrees))),
            abs=0.1)
    assert len(part(picture, "reverse")) == 0


def test_reversing_stands_out(daemon):
    daemon.put("room", driven_room())
    picture = draw_plan(daemon, via=[{"x": 7, "y": 2, "theta": 0}],
                        goal={"x": 5, "y": 2, "theta": 0})
    [backward] = part(picture, "reverse")
    assert [*points(backward)[0], *points(backward)[-1]] == pytest.approx(
        pixel(picture, 7, 2) + pixel(picture, 5, 2), abs=0.01)
    colours = [use.get("stroke") for use in part(picture, "outlines")]
    assert (colours[0], colours[-1]) == (None, part(picture, "reverse").get("stroke"))
    assert len(part(picture, "vias")) == 1
    assert "· 6 s · 2 in reverse" in "".join(part(picture, "caption").itertext())


def test_zones_are_drawn_with_their_rules(daemon):
    environment = room()
    environment["robots"]["other"] = environment["robots"]["cart"]
    environment["zones"] = [
        {"name": "<aisle>", "polygon": block(5, 8, 4, 2), "direction": math.pi / 2, "speed": 0.3},
        {"polygon": block(15, 4, 4, 2), "holes": [block(15, 4, 1, 1)], "blocked": True,
         "robots": ["other"]}]
    picture = draw_map(daemon, environment)
    aisle, closed = part(picture, "zones")
    assert {"<aisle> · speed 0.3 · one way", "blocked · for other"} <= set(names(picture))
    assert numbers(aisle.find(f"{SVG}pattern").get("patternTransform"))[-1] == -90
    assert closed[-1].get("fill") == "url(#hatching)" and closed[-1].get("d").count("M") == 2

    # A plan's picture has the zones that bind its robot, and those of the request.
    picture = draw_plan(daemon, robot="cart",
                        zones=[{"polygon": block(15, 4, 4, 2), "cost_factor": 2}])
    assert len(part(picture, "zones")) == 2
    assert "cost × 2" in names(picture) and "blocked · for other" not in names(picture)


def test_names_stay_text_whatever_they_contain(daemon):
    kept = ["</text><g id='x'/>", "R&D &amp; \"QA\"", "]]> <!--", "%s%n", "倉庫 🚚", "a\tb\r\nc",
            "long " * 500]
    replaced = {"bell\x07": "bell\ufffd", "\ufffe\uffff!": "\ufffd\ufffd!"}
    obstacles = [{"name": name, "polygon": block(2 + 2 * i, 8, 1, 1)}
                 for i, name in enumerate([*kept, *replaced])]
    places = {f"at {name}": {"x": 3, "y": 2} for name in kept}
    picture = draw_map(daemon, {**room(), "obstacles": obstacles, "places": places})
    assert set(names(picture)) == {*kept, *replaced.values(), *places}
    assert all(text.tag == f"{SVG}text" and len(text) == 0 for text in part(picture, "names"))


@pytest.mark.parametrize("x, y, unit, scale_bar", [
    (691000, 5334000, 1, "2"), (0, 0, 1000, "2000"), (-1, -1, 0.01, "0.02")])
def test_offsets_and_units_change_only_the_scale_bar(daemon, x, y, unit, scale_bar):
    plain, other = draw_map(daemon, room()), draw_map(daemon, room(x, y, unit))
    assert other.get("viewBox") == plain.get("viewBox")
    for ours, theirs in zip(part(plain, "obstacles"), part(other, "obstacles"), strict=True):
        assert numbers(theirs.get("d")) == pytest.approx(numbers(ours.get("d")), abs=0.02)
    assert part(other, "caption").findall(f"{SVG}text")[-1].text == scale_bar


def test_the_scale_bar_shows_the_unit_as_text(daemon):
    picture = draw_map(daemon, {**room(), "unit": "<m>"})
    assert part(picture, "caption").findall(f"{SVG}text")[-1].text == "2 <m>"
    assert daemon.call("PUT", "/environments/room", {**room(), "unit": "m" * 17}).status == 400
