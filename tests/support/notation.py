"""Short ways to write a request's polygons and poses."""


def box(left: float, bottom: float, right: float, top: float) -> list[list[float]]:
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def pose(x: float, y: float, theta: float | None = None) -> dict[str, float]:
    """Without theta, a goal or a via of any heading."""
    return {"x": x, "y": y} if theta is None else {"x": x, "y": y, "theta": theta}
