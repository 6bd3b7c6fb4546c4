"""What a robot does with a VDA 5050 order, read from the standard and not from rvgd."""
import math

import numpy as np
import pytest

from support.notation import pose
from support.oracle import turn

NURBS_SAMPLES = 4


def basis(knots, i, degree, u):
    """Cox and de Boor's recursion. u may be complex, for a derivative."""
    if degree == 0:
        return float(knots[i] <= min(u.real, 1 - 1e-12) < knots[i + 1])

    def ramp(j):
        width = knots[j + degree] - knots[j]
        return (u - knots[j]) / width if width else 0
    return (ramp(i) * basis(knots, i, degree - 1, u)
            + (1 - ramp(i + 1)) * basis(knots, i + 1, degree - 1, u))


def on_nurbs(curve, u):
    """Return (x, y, direction of travel)."""
    points = curve["controlPoints"]
    assert len(curve["knotVector"]) == len(points) + curve["degree"] + 1
    first = np.array([points[0]["x"], points[0]["y"]])
    shares = np.array([point["weight"] * basis(curve["knotVector"], i, curve["degree"], u + 1e-30j)
                       for i, point in enumerate(points)])
    offset = shares @ (np.array([[p["x"], p["y"]] for p in points]) - first) / shares.sum()
    return (*(first + offset.real), math.atan2(offset[1].imag, offset[0].imag))


def along_edge(edge, start, end):
    """The poses of one edge, which are on the robot's track and have its heading."""
    ends = [(start["x"], start["y"]), (end["x"], end["y"])]
    is_global = edge.get("orientationType") == "GLOBAL"
    if ends[0] == ends[1]:
        assert "trajectory" not in edge
        return [pose(*ends[0], edge["orientation"])] if is_global else []
    if "trajectory" in edge:
        track = [on_nurbs(edge["trajectory"], u) for u in np.linspace(0, 1, NURBS_SAMPLES)]
        assert [*track[0][:2], *track[-1][:2]] == pytest.approx([*ends[0], *ends[1]], abs=1e-9)
        track[0], track[-1] = (*ends[0], track[0][2]), (*ends[1], track[-1][2])
    else:
        track = [(*at, math.atan2(end["y"] - start["y"], end["x"] - start["x"])) for at in ends]
    return [pose(x, y, edge["orientation"] + (0 if is_global else tangent))
            for x, y, tangent in track]


def replay(order):
    """The whole motion as poses. The robot turns on the spot only on nodes, the short way."""
    nodes = [node["nodePosition"] for node in order["nodes"]]
    poses = [pose(nodes[0]["x"], nodes[0]["y"], nodes[0]["theta"])]
    for edge, start, end in zip(order["edges"], nodes[:-1], nodes[1:], strict=True):
        poses += [*along_edge(edge, start, end), pose(end["x"], end["y"], end["theta"])]
    assert all(abs(turn(a["theta"], b["theta"])) < 3.131 for a, b in zip(poses, poses[1:])), \
        "a robot could take this turn the other way round"
    return poses
