"""The oracle judges every other test's paths, so it must itself refuse what is wrong."""
import math

import pytest

from support.oracle import Checker
from support.shapes import block, rectangle

BOX = block(0, 0, 0.2, 0.2)
NEEDLE = [[1, 0], [-0.5, 0.01], [-0.5, -0.01]]


def checker(footprint, obstacles=(), **drive):
    robot = {"footprint": footprint, **({"drive": drive} if drive else {})}
    return Checker({"boundary": rectangle(10, 10), "obstacles": list(obstacles),
                    "robots": {"robot": robot}})


def path(*poses):
    return [dict(zip(("x", "y", "theta"), pose)) for pose in poses]


QUARTER_CIRCLE = path((2, 2, 0), (6, 6, math.pi / 2))


def test_a_driven_step_follows_the_arc_and_a_holonomic_one_the_chord():
    on_chord, on_arc = block(4, 4, 0.1, 0.1), block(2 + 8**0.5, 6 - 8**0.5, 0.1, 0.1)
    assert "collides" in checker(BOX, [on_chord]).fault(QUARTER_CIRCLE)
    assert checker(BOX, [on_arc]).fault(QUARTER_CIRCLE) is None
    assert checker(BOX, [on_chord], type="differential").fault(QUARTER_CIRCLE) is None
    assert "collides" in checker(BOX, [on_arc], type="differential").fault(QUARTER_CIRCLE)


def test_what_a_drive_cannot_do_is_named():
    car = checker(BOX, type="steered", turning_radius=4, reverse=False)
    assert car.fault(QUARTER_CIRCLE) is None
    assert "backward" in car.fault(QUARTER_CIRCLE[::-1])
    assert "sideways" in car.fault(path((2, 2, 0), (6, 2.001, 0)))
    assert "tightly" in car.fault(path((2, 2, 0), (5.99, 5.99, math.pi / 2)))


def test_totals_count_arcs_reversing_and_cusps():
    totals = checker(BOX, type="differential").totals(
        {"beta": 2, "cusp_length": 5}, QUARTER_CIRCLE + path((6, 3, math.pi / 2)))
    assert totals == pytest.approx({"length": math.tau + 3, "rotation": math.pi / 2, "cusps": 1,
                                    "reverse_length": 3, "cost": math.tau + 6 + 5 + math.pi})


@pytest.mark.parametrize("overlap, is_free", ((0, True), (3e-6, False)))
def test_a_sharp_tip_may_touch_and_no_more(overlap, is_free):
    needle, x = checker(NEEDLE), 9 + overlap
    assert needle.pose_is_free(path((x, 5, 0))[0]) == is_free
    assert (needle.fault(path((x, 5, -0.5), (x, 5, 0.5))) is None) == is_free
