"""What the map looks like: both colour schemes, any coordinates, any names, and ten halls."""
import itertools
import json

import pytest
from shapely.geometry import box

from rooms import ROOM
from support.process import wait_until
from support.service import ROOT
from support.shapes import block
from support.warehouse import warehouse

EXAMPLE = ROOT / "examples/environments/warehouse.json"


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_example_follows_the_colour_scheme(daemon, page, scheme):
    daemon.call("PUT", "/environments/warehouse", EXAMPLE.read_bytes())
    page.set_scheme("dark" if scheme == "light" else "light")
    page.open(daemon.url)
    assert page.plan()
    page.set_scheme(scheme)
    wait_until(lambda: page.evaluate("state.dark") == (scheme == "dark"))
    picture = page.screenshot(f"warehouse-{scheme}").crop((330, 0, 1440, 900))
    counts = {colour: count for count, colour in picture.getcolors(1 << 24)}
    assert all(counts[page.colour(name)] > 20000 for name in ("floor", "obstacle", "outside"))
    assert (sum(page.colour("floor")) < 200) == (scheme == "dark")


@pytest.mark.parametrize("x, y, unit", [(691000.25, 5334000.25, 1), (0, 0, 1000)])
def test_utm_offsets_and_millimetres_draw_to_the_pixel(daemon, page, x, y, unit):
    daemon.put("room", {
        "boundary": block(x, y, 20 * unit, 12 * unit),
        "obstacles": [{"polygon": block(x, y, 4 * unit, 4 * unit),
                       "holes": [block(x, y, 2 * unit, 2 * unit)]}],
        "robots": {"cart": {"footprint": block(0, 0, 1.2 * unit, 0.8 * unit)}}})
    page.open(daemon.url)
    assert page.plan()
    picture = page.screenshot()
    for height, name in ((0.94, "floor"), (1.06, "obstacle"), (1.94, "obstacle")):
        assert picture.getpixel(page.pixel(x + 0.5 * unit, y + height * unit)) == page.colour(name)


def test_names_stay_text(daemon, page):
    name = "<b>R&D</b> 'é\""
    daemon.put("room", {**ROOM, "obstacles": [{**ROOM["obstacles"][0], "name": name}]})
    page.open(daemon.url)
    page.plan()
    page.mouse("Moved", page.pixel(10, 5), button="none")
    assert page.shown("#under-pointer").text.endswith(f" · {name}")
    assert page.evaluate("document.querySelector('b')") is None


def test_a_narrow_window_keeps_the_whole_map_in_view(room):
    room.resize(400, 800)
    wait_until(lambda: room.evaluate("state.camera.width") == 400)
    room.screenshot("narrow")
    assert 0 < room.pixel(0, 0)[0] < room.pixel(20, 0)[0] < 400


@pytest.mark.parametrize("grown, edges, kept", [(2, 3, 2), (3, 3, 0), (3, 2, 0)])
def test_a_list_that_the_daemon_cut_short_is_not_drawn(room, grown, edges, kept):
    layer = {"layer": 0, "layers": 36, "theta": 0, "truncated": True, "vertices": [[1, 1]],
             "grown": [block(5, 5, 1, 1)] * grown, "edges": [[1, 1, 2, 2]] * edges}
    room.evaluate(f"""window.fetch = ((real) => async (route, request) => route.includes("/layer?")
        ? Response.json({json.dumps(layer)}) : real(route, request))(fetch)""")
    room["#show-layer"].click()
    wait_until(lambda: "Zoom in" in room["#layer-text"].text)
    assert room.evaluate("state.layer") == {
        **layer, "grown": layer["grown"][:kept], "vertices": [], "edges": []}


def test_ten_halls_pan_without_being_painted_and_zoom_about_the_pointer(daemon, page):
    daemon.put("halls", warehouse(halls=10, count=0)[0])
    page.open(daemon.url, "environment=halls&robot=amr&resolution=4&start=2,22,0&goal=498,82,0")
    assert page.plan()
    page.screenshot("ten-halls")

    # Sixty frames of panning. Only a pause between two of them may bring a painting.
    paintings, pauses = page.evaluate("""(async () => {
        const context = document.querySelector("#detail").getContext("2d");
        let paintings = 0, pauses = 0, last = performance.now();
        context.clearRect = () => paintings++;
        for (let frame = 0; frame < 60; frame++) {
          store.update({camera: camera.panned(state.camera, 2, 0)});
          await new Promise(requestAnimationFrame);
          await new Promise((done) => setTimeout(done));
          pauses += performance.now() - last >= 100;
          last = performance.now();
        }
        delete context.clearRect;
        return [paintings, pauses];
    })()""", store="model/state", camera="model/camera")
    assert paintings <= pauses

    rack = (204.5, 32)
    pointer = page.pixel(*rack)
    page.wheel(pointer, -1200)
    assert page.pixel(*rack) == pytest.approx(pointer, abs=9)
    wait_until(lambda: page.evaluate("document.querySelector('#overview').hidden"))
    wait_until(lambda: page.colour_at(*rack) == page.colour("obstacle"))
    page.drag(pointer, (pointer[0] + 100, pointer[1] - 200))
    assert page.pixel(*rack) == pytest.approx((pointer[0] + 100, pointer[1] - 200), abs=9)


def test_zones_are_drawn_with_their_rules_and_fade_for_other_robots(daemon, page):
    rules = [{"blocked": True}, {"speed": 0.3}, {"direction": 0}, {"cost_factor": 3},
             {"cost_factor": 0.5}, {"speed": 1, "robots": ["crate"]}]
    middles = [(2.5 + 5 * (i % 3), 6.5 + 3 * (i // 3)) for i in range(6)]
    daemon.put("room", {**ROOM, "obstacles": [], "unit": "m", "zones": [
        {"name": f"zone {i}", "polygon": block(*middles[i], 4, 2), **rules[i]} for i in range(6)]})
    page.open(daemon.url, "start=in&goal=out")
    page.plan()
    assert {"blocked", "≤ 0.3 m/s", "one way", "cost × 3", "cost × 0.5",
            "≤ 1 m/s, crate only"} < {label["text"] for label in page.labels()}
    assert page["#scale"].text == "2 m"
    picture = page.screenshot("zones")

    def colours(x, y):
        (left, top), (right, bottom) = page.pixel(x + 1.2, y + 0.9), page.pixel(x + 1.9, y - 0.4)
        return picture.crop((left, top, right, bottom)).getcolors()

    tints = [max(colours(*middle))[1] for middle in middles]
    assert len(set(tints)) == 6 and tints[5] == page.colour("floor")
    darkest = [min(sum(colour) for _, colour in colours(*middle)) for middle in middles]
    has_marks = [sum(tint) - dark > 60 for tint, dark in zip(tints, darkest)]
    assert has_marks == [True, False, True, False, False, False]


@pytest.mark.parametrize("width, height", [(400, 800), (800, 600)])
def test_labels_do_not_collide_in_a_small_window(daemon, page, width, height):
    daemon.call("PUT", "/environments/warehouse", EXAMPLE.read_bytes())
    page.resize(width, height)
    page.open(daemon.url)
    assert page.plan()
    page.screenshot(f"warehouse-{width}")
    boxes = [box(*label["box"]) for label in page.labels()]
    assert len(boxes) >= 10
    assert not any(a.intersection(b).area for a, b in itertools.combinations(boxes, 2))
    assert all(box(0, 0, *map(page.box("#map").get, ("width", "height"))).covers(b) for b in boxes)
    assert page["#panel"].get_property("scrollWidth") <= page.box("#panel")["width"]


@pytest.mark.parametrize("width, zoom, goal", [
    (1440, 0, "10,5,1.57"), (1440, -700, "10,6,1.57"), (1440, 0, "19.9,11.9,0"),
    (400, -400, "10,6,0")])
def test_an_errors_note_never_covers_the_robot(daemon, page, width, zoom, goal):
    daemon.put("room", ROOM)
    page.resize(width, 800)
    page.open(daemon.url, f"robot=crate&start=in&goal={goal}")
    assert page.plan() is None
    if zoom:
        page.wheel(page.pixel(10, 6), zoom)
    page.screenshot(f"collision-{width}{zoom}")
    x, y, _ = map(float, goal.split(","))
    note = box(*map(page.box("#problem").get, ("left", "top", "right", "bottom")))
    robot = box(*page.pixel(x - 1, y + 1), *page.pixel(x + 1, y - 1))
    assert box(0, 0, width, 800).covers(note) and not note.intersects(robot)
