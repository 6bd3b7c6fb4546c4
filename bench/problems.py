"""The maps and queries that are measured: generated, or read from files."""
import dataclasses
import json
import math
import pathlib
import random
import re

from shapely.geometry import Point, Polygon
from shapely.ops import unary_union

from support.oracle import Json
from support.shapes import block, free_poses, star

SUFFIX = ".queries.json"
# OMPL knows no price for reversing or for a cusp, so costs are compared without one.
FREE_REVERSING = {"reverse_factor": 1, "cusp_length": 0}


@dataclasses.dataclass(frozen=True)
class Problem:
    """One query that the peer can optimise: a holonomic robot's cost must be length alone."""
    name: str
    environment: Json
    query: Json
    known_length: float | None = None

    @property
    def family(self) -> str:
        """Maps named NAME-0, NAME-1, ... are summarised together."""
        numbered = re.fullmatch(r"(.+)-\d+", self.name)
        return numbered[1] if numbered else "other"

    @property
    def robot(self) -> Json:
        return dict(self.environment["robots"][self.query["robot"]])

    def reversed(self) -> "Problem":
        ends = {"start": self.query["goal"], "goal": self.query["start"]}
        return dataclasses.replace(self, query={**self.query, **ends})

    def with_random_poses(self, count: int) -> list["Problem"]:
        rng = random.Random(self.name)
        poses = free_poses(rng, self.environment, self.query["robot"], 0, 2 * count)
        return [Problem(self.name, self.environment, {**self.query, "start": start, "goal": goal})
                for start, goal in zip(poses[::2], poses[1::2])]


def generate(family: str, index: int) -> Problem:
    """A map of the size of the paper's, to be crossed from corner to corner."""
    count, radius = {"simple": (7, 4.0), "hard": (70, 1.25)}[family]
    rng = random.Random(f"{family}-{index}")
    boundary, footprint = block(0, 0, 30, 30), block(0, 0, 1, 1.5)
    reach = math.hypot(*footprint[0])
    start, goal = Point(-13, 13), Point(13, -13)
    while True:
        obstacles = [star(rng, rng.uniform(-14, 14), rng.uniform(-14, 14), radius,
                          rng.randint(5, 10)) for _ in range(count)]
        solid = unary_union([Polygon(ring) for ring in obstacles])
        room = Polygon(boundary).difference(solid).buffer(-reach)
        if any(part.contains(start) and part.contains(goal)
               for part in getattr(room, "geoms", [room])):
            break
    environment = {"boundary": boundary, "obstacles": obstacles,
                   "robots": {"default": {"footprint": footprint}}}
    query = {"robot": "default", "start": {"x": start.x, "y": start.y, "theta": 0},
             "goal": {"x": goal.x, "y": goal.y, "theta": 0}}
    return Problem(f"{family}-{index}", environment, query)


def generated() -> list[Problem]:
    return [generate(family, index) for family in ("simple", "hard") for index in range(10)]


def read(file: pathlib.Path) -> Problem | None:
    """The first query of NAME.queries.json that runs between two whole poses and has a path."""
    name = file.name.removesuffix(SUFFIX)
    environment = json.loads(file.with_name(f"{name}.json").read_bytes())
    robots = {robot: {key: entry[key] for key in ("footprint", "drive") if key in entry}
              for robot, entry in environment["robots"].items()}
    for query in json.loads(file.read_bytes())["queries"]:
        ends = {end: query[end] for end in ("start", "goal")}
        if "expect" in query or not all(isinstance(p, dict) and "theta" in p
                                        for p in ends.values()):
            continue
        plain = query.get("alpha", 1) == 1 and not any(
            query.get(key) for key in ("beta", "clearance", "obstacles", "via"))
        return Problem(name, {**environment, "robots": robots},
                       {"robot": query.get("robot", next(iter(robots))), **ends},
                       query.get("known_cost") if plain else None)
    return None


def load(paths: list[pathlib.Path]) -> list[Problem]:
    """The problems of some folders and queries files, in the order of the tables."""
    problems = []
    for path in paths:
        for file in sorted(path.glob(f"*{SUFFIX}")) if path.is_dir() else [path]:
            try:
                problem = read(file)
            except (OSError, ValueError, KeyError, TypeError) as error:
                raise ValueError(f"{file} and its environment cannot be read: {error!r}") from error
            if problem:
                problems.append(problem)
    if not problems:
        raise ValueError(f"no NAME{SUFFIX} with a query between two poses in "
                         + ", ".join(map(str, paths)))
    return sorted(problems, key=lambda p: (p.family != "simple", p.family == "other", p.family))
