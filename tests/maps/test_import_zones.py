"""Keep-out masks, speed masks and VDA 5050 zone sets."""
import json
import math

import numpy as np
import pytest
from shapely.geometry import Point

from samples import FLOOR, convert, metadata, pgm, png, ros_map, square
from support.importing import imported, put_parts, refusal, write_files
from support.occupancy import Grid, solid
from support.oracle import to_shape

SCALE = {"mode": "scale", "free_thresh": 0, "occupied_thresh": 1}


def masked(folder, flag, pixels, keys, *options):
    pixels = np.array(pixels, np.uint8)
    mask = write_files(folder, {"mask.yaml": metadata(image="mask.png", **keys),
                                "mask.png": png(pixels)})
    return imported(ros_map(folder, np.full(pixels.shape[:2], 254)), flag, mask, *options)


def rules(environment, rule, y=0.5):
    """In each pixel of a row, the values of the zones there."""
    return [[zone[rule] for zone in environment.get("zones", [])
             if to_shape(zone).contains(Point(x + 0.5, y))]
            for x in range(environment["boundary"][2][0])]


@pytest.mark.parametrize("pixels, keys", [
    ([[254, 0, 254]], SCALE),
    ([[205, 0, 205]], {}),
    ([[(0, 0, 0, 0), (0, 0, 0, 255), (0, 0, 0, 0)]], {}),
], ids=["nearly white", "unknown", "transparent"])
def test_only_a_keepout_masks_black_blocks(tmp_path, pixels, keys):
    environment, _ = masked(tmp_path, "--keepout", pixels, keys)
    assert solid(environment).bounds == (1, 0, 2, 1) and "zones" not in environment


def test_a_keepout_masks_grey_is_a_cost(tmp_path):
    environment, warnings = masked(tmp_path, "--keepout", [[255, 191, 0, 127, 255, 191]], SCALE)
    assert rules(environment, "cost_factor") == [[], [1.5], [], [2], [], [1.5]]
    assert [zone["name"] for zone in environment["zones"]] == [f"keepout-{n}" for n in (1, 2, 3)]
    assert solid(environment).bounds == (2, 0, 3, 1) and "zones (3)" in warnings


GREYS = [[254, 191, 127, 0]]
INFO = "robot_radius: 0.2\ninfo:\n  ros__parameters: {type: 2, base: 0.0, multiplier: 0.01}\n"


@pytest.mark.parametrize("options, speeds, warning", [
    (["--radius", 0.2, "--speed", 2], [[], [1.5], [1], []], "as in Nav2's examples"),
    (["--radius", 0.2], [[], [0.75], [0.5], []], "1 m/s is assumed"),
    (["--speed-filter", "2,1.25,-0.01"], [[], [1], [0.75], [0.25]], ""),
    (["--robot-file", "nav2.yaml"], [[], [0.25], [0.5], [1]], ""),
])
def test_a_speed_mask_limits_as_in_nav2(tmp_path, monkeypatch, options, speeds, warning):
    monkeypatch.chdir(write_files(tmp_path, {"nav2.yaml": INFO}).parent)
    environment, warnings = masked(tmp_path, "--speed-mask", GREYS, SCALE, *options)
    assert rules(environment, "speed") == speeds and warning in warnings
    assert environment["obstacles"] == []


def test_no_pixel_of_a_gradient_is_faster_than_its_mask_allows(tmp_path):
    y, x = np.mgrid[:40, :60]
    pixels = np.clip(np.hypot(x - 30, y - 20) * 9 + 10, 0, 255).astype(np.uint8)
    environment, warnings = masked(tmp_path, "--speed-mask", pixels, SCALE)
    assert "merged into 10 bands" in warnings
    limits = 1 - np.rint((255 - pixels) / 2.55) / 100
    for limit in np.unique(limits[limits < 1]):
        slow = [zone for zone in environment["zones"] if zone["speed"] <= limit + 1e-9]
        assert Grid(limits == limit).shape().difference(solid({"obstacles": slow})).area < 1e-9


def test_a_speed_mask_may_be_an_image_on_the_map(daemon):
    parts = [("map", metadata()), ("image", pgm(np.full((1, 4), 254))),
             ("speed_mask", pgm(np.array(GREYS)))]
    assert put_parts(daemon, "slow", parts).status == 201
    assert rules(daemon.call("GET", "/environments/slow").json, "speed") == [[], [0.75], [0.5], []]
    assert put_parts(daemon, "slow", [*parts, ("speed_filter", "3,1")]).json["pointer"] == (
        "/speed_filter")


RING = square(6, 6, 4)[:-1]


def zone(kind, **members):
    return {"zoneId": kind.lower(), "zoneType": kind,
            "vertices": [{"x": x, "y": y} for x, y in RING], **members}


def zone_set(folder, *zones):
    return write_files(folder, {"zones.json": json.dumps(
        {"version": "3.0.0", "zoneSet": {"mapId": "hall", "zoneSetId": "1", "zones": zones}})})


@pytest.mark.parametrize("given, rule, warning", [
    (zone("BLOCKED"), {"blocked": True}, ""),
    (zone("SPEED_LIMIT", maximumSpeed=0.3), {"speed": 0.3}, ""),
    (zone("SPEED_LIMIT", maximumSpeed=0), {"blocked": True}, "so it is blocked"),
    (zone("PRIORITY", priorityFactor=1), {"cost_factor": 0.5}, ""),
    (zone("PENALTY", penaltyFactor=0), {"cost_factor": 1}, ""),
    (zone("PENALTY", penaltyFactor=0.75), {"cost_factor": 4}, ""),
    (zone("PENALTY", penaltyFactor=1), {"cost_factor": 1000}, ""),
    (zone("DIRECTED", direction=math.pi, limitation="STRICT"), {"direction": math.pi}, "cross"),
    (zone("DIRECTED", direction=1, directedLimitation="SOFT"), {"direction": 1}, "never drives"),
    (zone("BIDIRECTED", direction=0), None, 'zone "bidirected" is left out'),
    (zone("RELEASE"), None, 'zone "release" is left out'),
])
def test_a_vda_zone_becomes_a_rule_or_a_warning(tmp_path, given, rule, warning):
    environment, warnings = convert(FLOOR, "--boundary", 1, "--radius", 1,
                                    "--zones", zone_set(tmp_path, given))
    expected = rule and [{"name": given["zoneId"], "polygon": RING, **rule}]
    assert environment.get("zones") == expected
    assert warning in warnings and bool(warning) == bool(warnings)


def test_a_newer_zone_set_replaces_zones_of_the_same_names(tmp_path):
    first, _ = convert(FLOOR, "--zones", zone_set(
        tmp_path, zone("BLOCKED"), zone("SPEED_LIMIT", maximumSpeed=1)))
    second, _ = convert(json.dumps(first), "--zones", zone_set(
        tmp_path, zone("SPEED_LIMIT", maximumSpeed=2)))
    assert [each.get("speed") for each in second["zones"]] == [None, 2]


@pytest.mark.parametrize("given, cause", [
    (zone("BLOKED"), '"BLOKED" is not a "zoneType"'),
    (zone("SPEED_LIMIT"), 'zone "speed_limit" needs "maximumSpeed"'),
    (zone("PENALTY", penaltyFactor=5), "a number from 0 to 1"),
    (zone("BLOCKED", vertices=[{"x": 1, "y": 1}]), "at least three vertices"),
    (zone("BLOCKED", vertices=RING), "vertex 1 needs the numbers"),
])
def test_a_bad_zone_is_named(tmp_path, given, cause):
    message = refusal("-", "--zones", zone_set(tmp_path, given), stdin=FLOOR)
    assert cause in message and "zones.json" in message
