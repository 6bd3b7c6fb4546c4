"""A room in two halves, joined by a door 1.5 wide at the top, which only the cart passes."""
import pytest

from support.shapes import block

ROOM = {
    "boundary": block(10, 6, 20, 12),
    "obstacles": [{"name": "wall", "polygon": block(10, 5.25, 2, 10.5)},
                  {"name": "cage", "polygon": block(16, 9, 4, 3), "holes": [block(16, 9, 2, 1)]}],
    "robots": {"cart": {"footprint": block(0, 0, 1.2, 0.8)},
               "crate": {"footprint": block(0, 0, 2, 2), "defaults": {"beta": 0.5}}},
    "places": {"in": {"x": 3, "y": 3, "theta": 0}, "out": {"x": 17, "y": 3, "theta": 0},
               "corner": {"x": 3, "y": 10, "theta": None}},
}


def assert_same_motion(drawn, plan):
    """The viewer's plan has every pose of the other, and more between them."""
    poses = iter(drawn["path"])
    assert all(any(pose == pytest.approx(wanted) for pose in poses) for wanted in plan["path"])
    assert drawn["length"] == pytest.approx(plan["length"])


def stored(daemon):
    return daemon.call("GET", "/environments/room").json


def stored_names(daemon, kind):
    return [item.get("name") if isinstance(item, dict) else None
            for item in stored(daemon).get(kind, [])]
