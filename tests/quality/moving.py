"""The same problem, turned, scaled and shifted."""
import math

LENGTHS = ("beta", "clearance", "cusp_length", "known_cost")


def moved(environment, queries, angle=0.0, scale=1.0, shift=(0.0, 0.0)):
    cos, sin = scale * math.cos(angle), scale * math.sin(angle)

    def point(x, y):
        return [shift[0] + cos * x - sin * y, shift[1] + sin * x + cos * y]

    def ring(points):
        return [point(*p) for p in points]

    def obstacle(shape):
        if isinstance(shape, list):
            return ring(shape)
        return {"polygon": ring(shape["polygon"]), "holes": [ring(h) for h in shape["holes"]]}

    def pose(p):
        x, y = point(p["x"], p["y"])
        return {"x": x, "y": y, **({"theta": p["theta"] + angle} if "theta" in p else {})}

    def query(q):
        lengths = {key: q[key] * scale for key in LENGTHS if key in q}
        extra = {"obstacles": [obstacle(o) for o in q["obstacles"]]} if "obstacles" in q else {}
        return {**q, **lengths, **extra, "start": pose(q["start"]), "goal": pose(q["goal"])}

    return ({"boundary": ring(environment["boundary"]),
             "obstacles": [obstacle(o) for o in environment["obstacles"]],
             "robots": resized_robots(environment, scale)},
            [query(q) for q in queries])


def resized_robots(environment, scale):
    def resized(robot):
        made = {"footprint": [[scale * x, scale * y] for x, y in robot["footprint"]]}
        if "drive" in robot:
            made["drive"] = {key: value * scale if key == "turning_radius" else value
                             for key, value in robot["drive"].items()}
        return made

    return {name: resized(robot) for name, robot in environment["robots"].items()}
