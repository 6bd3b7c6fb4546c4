"""Judges a timed path from its poses alone, by sampling and with none of the core's formulas."""
import math

import numpy as np
from shapely.geometry import Polygon
from shapely.prepared import prep
from sites import placed

from support.oracle import along, arc, step_length, to_shape, turn

SLACK = 1 + 1e-6
SPACING = 0.03  # between samples


class Timekeeper:
    def __init__(self, environment):
        [robot] = environment["robots"].values()
        self.footprint, self.limits = robot["footprint"], robot["limits"]
        self.arcs = robot.get("drive", {}).get("type", "holonomic") != "holonomic"
        self.acceleration = self.limits.get("acceleration", math.inf)
        self.zones = [(prep(to_shape(zone)), zone["speed"])
                      for zone in environment.get("zones", []) if "speed" in zone]

    def limits_along(self, a, b, t):
        """The speed limit at the fractions t of a step."""
        backward = self.arcs and arc(a, b)[0] < 0
        own = self.limits.get("reverse_speed" if backward else "speed", self.limits["speed"])
        if not self.zones:
            return np.full(len(t), float(own))
        bodies = [Polygon(placed(self.footprint, {"x": x, "y": y, "theta": theta}))
                  for (x, y), theta in zip(*along(a, b, t, self.arcs))]
        return np.array([min([own, *(speed for zone, speed in self.zones if zone.intersects(body))])
                         for body in bodies])

    def directions(self, a, b):
        """Of the origin's motion, at the start and the end of a step."""
        chord = math.atan2(b["y"] - a["y"], b["x"] - a["x"])
        half = self.arcs * turn(a["theta"], b["theta"]) / 2
        return chord - half, chord + half

    def jump(self, a, b, c):
        """How much the velocity changes at b, for each unit of speed."""
        if step_length(a, b) == 0 or step_length(b, c) == 0:
            return math.inf
        return abs(2 * math.sin((self.directions(b, c)[0] - self.directions(a, b)[1]) / 2))

    def check_step(self, a, b):
        length, angle = step_length(a, b, self.arcs), abs(turn(a["theta"], b["theta"]))
        took, fastest = b["time"] - a["time"], max(a["speed"], b["speed"])
        assert took > 0 and angle <= self.limits["turn_rate"] * took * SLACK + 1e-12
        if length == 0:
            assert fastest == 0
            return
        limit = self.limits_along(a, b, np.linspace(1e-9, 1 - 1e-9, 2 + int(length / 0.1))).min()
        assert max(fastest, length / took) <= limit * SLACK + 1e-9
        assert angle / length * fastest <= self.limits["turn_rate"] * SLACK
        if self.acceleration < math.inf:
            assert math.isclose(length, took * (a["speed"] + b["speed"]) / 2, rel_tol=1e-6,
                                abs_tol=0 if length > 1e-3 else 1e-4)
            sideways = self.arcs * angle / length * fastest**2
            assert math.hypot((b["speed"] - a["speed"]) / took,
                              sideways) <= self.acceleration * 1.00001

    def check(self, answer):
        path = answer["path"]
        assert (path[0]["time"], path[0]["speed"], path[-1]["speed"]) == (0, 0, 0)
        assert path[-1]["time"] == answer["duration"]
        for a, b in zip(path, path[1:]):
            self.check_step(a, b)
        for a, b, c in zip(path, path[1:], path[2:]):
            assert b["speed"] == 0 or (
                b["speed"] * self.jump(a, b, c) <= 0.1 * self.acceleration * SLACK)

    def quickest(self, path):
        """The least duration, from a fine grid. Needs an acceleration."""
        cells, tops, spins = [], [0.0], 0.0
        for i, (a, b) in enumerate(zip(path, path[1:])):
            length, angle = step_length(a, b, self.arcs), abs(turn(a["theta"], b["theta"]))
            if i and (jump := self.jump(path[i - 1], a, b)):
                stops = self.arcs and jump > 1
                tops[-1] = min(tops[-1], 0 if stops else 0.1 * self.acceleration / jump)
            if length == 0:
                spins += angle / self.limits["turn_rate"]
                continue
            count = 8 + int(length / SPACING)
            bend = self.arcs * angle / length
            for top in self.limits_along(a, b, (np.arange(count) + 0.5) / count):
                top = min(top, self.limits["turn_rate"] * length / max(angle, 1e-300),
                          math.sqrt(self.acceleration / max(bend, 1e-300)))
                tops[-1] = min(tops[-1], top)
                tops.append(top)
                cells.append((length / count, bend))
        tops[-1] = 0

        def reach(speed, length, bend):
            spare = math.sqrt(max(self.acceleration**2 - (bend * speed**2)**2, 0))
            return math.sqrt(speed**2 + 2 * spare * length)

        for i, cell in enumerate(cells):
            tops[i + 1] = min(tops[i + 1], reach(tops[i], *cell))
        for i, cell in reversed(list(enumerate(cells))):
            tops[i] = min(tops[i], reach(tops[i + 1], *cell))
        return spins + sum(2 * length / (u + v) for (length, _), u, v in zip(cells, tops, tops[1:]))
