"""Writes a fuzz target's first inputs, and a dictionary of their words: seeds.py TARGET FOLDER"""
import io
import json
import pathlib
import random
import re
import struct
import sys
import zipfile
from typing import Any

from PIL import Image
from support import dxf

POSE = {"x": 2, "y": 1.5, "theta": -0.3}
TRIANGLE = [[0.5, 0], [-0.3, 0.3], [-0.3, -0.3]]
SQUARE = [[0, 0], [12, 0], [12, 8], [0, 8], [0, 0]]
OBSTACLES = [TRIANGLE, {"name": "cage é", "polygon": [[5, 1], [9, 1], [9, 6], [5, 6]],
                        "holes": [[[6, 2], [8, 2], [8, 5]]]}]
OPTIONS = {"alpha": 1, "beta": 0.5, "resolution": 36, "max_resolution": 72, "refine": True,
           "anytime": False, "clearance": 0.05, "timeout_ms": 1e3, "reverse_factor": 2,
           "cusp_length": 1, "minimize": "cost", "preferred_clearance": 0.3, "via_tolerance": 0.1}
ZONES = [{"name": "z", "polygon": [[3, 0], [4, 0], [4, 8]], "speed": 0.3, "cost_factor": 2,
          "direction": 1},
         {"polygon": [[9, 7], [11, 7], [11, 8]], "holes": [TRIANGLE], "blocked": True,
          "robots": ["amr"]}]
ROS_POSE = {"position": {"x": 2, "y": 3, "z": 0},
            "orientation": {"x": 0, "y": 0, "z": 0.6, "w": 0.8}}
YAML = ("image: m.pgm\nresolution: 0.05\norigin: [-1.5, 2, 0.3]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.196\n")
PIXELS = bytes({"#": 0, "?": 205, ".": 254}[cell] for cell in
               "########" "#...#..#" "#.#..#.#" "#..#...." "#.??..##" "###.####")


def encoded(*documents: Any) -> list[bytes]:
    texts = [json.dumps(document, ensure_ascii=False) for document in documents]
    return [*(text.encode() for text in texts), texts[0].encode("utf-16"),
            texts[0].encode("utf-8-sig")]


def requests() -> list[bytes]:
    order = {"version": "2.1.0", "manufacturer": "m", "serialNumber": "7", "orderId": "o",
             "mapId": "hall", "orderUpdateId": 1, "firstNodeId": "n3", "firstSequenceId": 6,
             "baseLength": 2, "allowedDeviationXY": 0.1, "allowedDeviationTheta": 0.1,
             "trajectory": True}
    common = {"environment": "hall", "robot": "amr", "obstacles": OBSTACLES, "zones": ZONES}
    return encoded(
        {"environment": "hall", "start": "dock", "goal": {"x": 1, "y": 2}},
        {**common, **OPTIONS, "start": POSE, "goal": ["dock", ROS_POSE], "max_step": 0.1,
         "via": [POSE, "gate", {"x": 2, "y": 1.5, "yaw": 1}, POSE],
         "start_tolerance": 0.1, "goal_tolerance": 0, "vda5050": order},
        {**common, **OPTIONS, "starts": [POSE, "dock"], "goals": [POSE, {"x": 0, "y": 0}]},
        {**common, "path": [POSE, {**POSE, "theta": 1, "motion": "turn"}, {**POSE, "x": 5}],
         "clearance": 0, "tolerance": 0.01},
        {"robot": "amr", "resolution": 8, "clearance": 0.1})


def environments() -> list[bytes]:
    forks = [[0, 0], [1, 0], [1, 0.1], [0.4, 0.1], [0.4, 0.5], [1, 0.5], [1, 0.6], [0, 0.6]]
    return encoded(
        {"boundary": SQUARE, "robots": {"amr": {"footprint": TRIANGLE}}},
        {"boundary": [[0, 0], [12, 0], [12, 8], [6, 7], [0, 8]], "obstacles": OBSTACLES,
         "robots": {"amr": {"footprint": TRIANGLE, "defaults": OPTIONS, "prebuild": [8, 36]},
                    "forklift": {"footprint": forks,
                                 "drive": {"type": "steered", "turning_radius": 1,
                                           "reverse": False},
                                 "limits": {"speed": 1, "turn_rate": 1, "reverse_speed": 0.5,
                                            "acceleration": 0.5}}},
         "zones": ZONES, "unit": "m",
         "places": {"dock": POSE, "gate": {"x": 3, "y": 3}, "bay": ROS_POSE},
         "projection": {"longitude": 8}})


def form(**parts: str | bytes) -> bytes:
    return b"".join(b"--X\r\nContent-Disposition: form-data; name=%s\r\n\r\n%s\r\n"
                    % (name.encode(), value.encode() if isinstance(value, str) else value)
                    for name, value in parts.items()) + b"--X--"


def picture(mode: str, kind: str = "PNG") -> bytes:
    out = io.BytesIO()
    image = Image.frombytes("L", (8, 6), PIXELS)
    (image.quantize(3) if mode == "P" else image.convert(mode)).save(out, kind, compress_level=0)
    return out.getvalue()


def geojson(*geometries: tuple[str, Any], **members: Any) -> str:
    return json.dumps({"type": "FeatureCollection", **members, "features": [
        {"type": "Feature", "properties": {"name": kind, "n": n, "on": True},
         "geometry": {"type": kind, "coordinates": coordinates}}
        for n, (kind, coordinates) in enumerate(geometries)]})


def maps() -> list[bytes]:
    binary, text = b"P5\n# c\n8 6\n255\n" + PIXELS, "P2 8 6 255 " + " ".join(map(str, PIXELS))
    floor = geojson(("Polygon", [SQUARE]), ("MultiPolygon", [[TRIANGLE]]), ("Point", [1, 2, 3]),
                    ("MultiLineString", [[[1, 1], [4, 2], [4, 5]]]))
    degrees = geojson(("Polygon", [[[8.5, 47.3], [8.501, 47.3], [8.5, 47.301]]]),
                      crs={"properties": {"name": "EPSG:4326"}})
    wkt = ("SRID=3857;MULTIPOLYGON(((0 0,9 0,9 9,0 9,0 0),(1 1,3 1,3 3,1 1)),((20 0,29 9,29 0,20 9)"
           "))\nGEOMETRYCOLLECTION(LINESTRING Z(1 5 0,4 5 0,4 8 0,1 5 0),POINT EMPTY)")
    return [
        form(map=YAML, image=binary, radius="0.04"),
        form(map=YAML + "mode: scale", image=text, tolerance="0.1", unknown="free"),
        form(map=YAML.encode("utf-16"), image=b"P6 4 2 65535\n" + PIXELS, keepout=picture("1")),
        form(map=YAML + "mode: raw", image=binary, keepout=YAML, keepout_image=picture("LA")),
        *(form(map=YAML, image=picture(mode), footprint=str(TRIANGLE))
          for mode in ("P", "RGBA", "I")),
        form(map=floor, select="on=true", exclude="name=Point,x", boundary="n=0", radius="1"),
        form(map=floor, boundary=str(SQUARE), line_width="0.2", planar="true", robot="amr"),
        form(map=degrees, project="true", origin="8.5,47.3", margin="1"),
        form(map=wkt, boundary="1"), form(map=wkt, boundary="2"), form(map=wkt, project="1"),
        form(map=environments()[1], radius="0.3", keepout=YAML, keepout_image=binary),
        form(map=floor, select="n=1,3&on=true", exclude="2", boundary="1,4", scale="0.5"),
        form(map=YAML, image=binary, speed_mask=picture("L"), speed_filter="2,1,-0.01",
             despeckle="1"),
        form(map=environments()[1], robot="amr", drive="steered", turning_radius="1",
             reverse="no", speed="1", turn_rate="1", zones=zone_sets()[0])]


CURVES = ("CurvePolygonZ (CompoundCurve (CircularString (0 0 1,4 -3 1,9 0 1),(9 0 1,9 9 1,0 0 1)),"
          "CIRCULARSTRING(5 2,6 2,5 2))")


def drawings() -> list[bytes]:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr("site/walls.shp", "")
    old = dxf.entity("POLYLINE", "a", (70, 1), (40, 1)) + dxf.entity(
        "VERTEX", "a", *dxf.at((1, 2)), (42, 3)) + dxf.entity("SEQEND", "a")
    hatch = dxf.entity("HATCH", "a", (91, 1), (92, 2), *dxf.at((0, 0)), (42, 0.01), (75, 0))
    controls = [*dxf.at((0, 0)), *dxf.at((1, 4)), (30, 1), *dxf.at((2, 0))]
    spline = dxf.entity("SPLINE", "a", (71, 2), *((40, knot) for knot in range(6)), *controls)
    edges = dxf.entity("HATCH", "a", (91, 1), (92, 1), (72, 1), *dxf.at((2, 0), 11), (72, 2),
                       (40, 1), (73, 0), (72, 3), (11, 1), (72, 4), (94, 1), *controls, (75, 2))
    ellipse = dxf.entity("ELLIPSE", "a", (11, 2), (40, 0.5), (210, 1), (230, 1))
    drawing = dxf.drawing(dxf.insert("B", (1, 2)) + [(230, -1)], old, hatch, spline, edges, ellipse,
                          dxf.arc((0, 0), 1, 10, 20),
                          blocks={"B": [dxf.polyline([(0, 0, 2), (1, 1)], width=1)]})
    fitted = dxf.entity("SPLINE", "a", (70, 1), (12, 1), (11, 0), (11, 2), (21, 1), (11, 3))
    mpolygon = dxf.entity("MPOLYGON", "a", (91, 1), (92, 2), *controls, (76, 1), (11, 2))
    mesh = dxf.entity("MESH", "a", *controls, (93, 4), (90, 3), (90, 0), (90, 1), (90, 2), (94, 0))
    grid = dxf.entity("POLYLINE", "a", (70, 49), (71, 2), (72, 2)) + [
        group for x in range(4) for group in dxf.entity("VERTEX", "a", (10, x))]
    pipe = dxf.circle((0, 0), 1) + [(39, 2), (210, 1)]
    bodies = dxf.drawing(fitted, mpolygon, mesh, grid, dxf.insert("B", (0, 0)) + [(70, 999)],
                         blocks={"B": [pipe, dxf.insert("B", (1, 1)) + [(60, 1)]]})
    return [archive.getvalue(), *(text.encode() for text in (
        bodies, drawing,
        CURVES, f"MULTISURFACE({CURVES},((1 1,2 2,2 1,1 2)))\nMULTIPOINT(1 2,(3 4))",
        "```wkt\nMULTICURVE(CIRCULARSTRING(0 0,5 5,9 0),EMPTY) TIN(((0 0,1 0,1 1)))\n```",
        f'WKT,kind\n"{CURVES}",floor\n"POLYGON((5 1,6 1,6 2),(4 0,8 0,8 4))","a ""b"""\n',
        "title\r\nname;geom\r\nwall;SRID=2263;LINESTRING(0 0,9 9)\r\n;\r\n"))]


def listings() -> list[bytes]:
    def entity(note: str, wkt: str) -> str:
        return ("OGRFeature(entities):0\n  Layer (String) = A\n  PaperSpace (Integer(Boolean)) = 0"
                f"\n  RawCodeValues (StringList) = (1:1000 rvgd {note})\n  {wkt}\n")
    head = 'Layer name: a\nPROJCS["b",\n    UNIT["foot",0.3]]\n'
    floor = entity("0 0.2", "LINESTRING (0 0,90 0,90 90,0 90,0 0)")
    ruler = "OGRFeature(entities):0\n  Layer (String) = <ruler>\n  LINESTRING (0 0,2 0,0 1,0 0)\n"
    return [text.encode() for text in (
        head + floor + ruler + entity("0.01 0", "LINESTRING Z (5 5 0,6 5.1 0,7 5.3 0,5 5 0)"),
        floor + entity("0.1 1", "LINESTRING (1 1,89 1,89 89,1 89,1 1)") + entity("0.2 0", CURVES),
        'Layer name: b\nGEOGCS["c"]\n' + entity("", "POINT (1 2)") + floor)]


def images() -> list[bytes]:
    runs = struct.pack("<2s8xIIiiHHI20x", b"BM", 62, 40, 4, 2, 1, 8, 1) + (
        b"\0\0\0\0\xff\xff\xff\0" b"\4\1\0\0" b"\0\3\1\0\1\0\1\1\0\1")
    return [runs, *(picture(mode, "BMP") for mode in ("1", "P", "RGB", "RGBA")),
            picture("L", "JPEG"), picture("RGB", "JPEG"), picture("L")]


def vertices(ring: Any = TRIANGLE) -> list[Any]:
    return [{"x": x, "y": y} for x, y in ring]


def robot_files() -> list[bytes]:
    nav2 = f"""shape: &a "{TRIANGLE}"
/r/global_costmap: {{ros__parameters: {{footprint: *a, footprint_padding: 0.01}}}}
controller_server: {{a.motion_model: Ackermann, min_turning_r: 1, vx_max: 1, vx_min: -1}}
planner_server: {{minimum_turning_radius: 2, motion_model_for_search: DUBIN}}
velocity_smoother: {{max_velocity: [1, 0, 2], max_decel: [-1]}}
shared: &b {{list: &c [1, 2]}}
copies: [*b, *c]
info: {{type: 1, base: 100, multiplier: -1}}"""
    return [nav2.encode(), f"local_costmap: {{footprint: {TRIANGLE}}}".encode(),
            b"robot_radius: 0.2\nrobot_model_type: Omni", *encoded(
        {"typeSpecification": {"agvKinematic": "DIFF"},
         "physicalParameters": {"speedMax": 1, "width": 1, "length": 2}},
        {"physicalParameters": {"maximumSpeed": 1, "maximumAngularSpeed": 1},
         "mobileRobotGeometry": {"envelopes2d": [{"envelope2dId": "a", "vertices": vertices()},
                                                 {"vertices": vertices(SQUARE)}]}})]


def zone_sets() -> list[bytes]:
    rules: dict[str, Any] = {"maximumSpeed": 1, "priorityFactor": 1, "penaltyFactor": 0.5,
                             "direction": 1, "limitation": "STRICT"}
    return encoded(*({"zoneSet": {"zones": [
        {"zoneId": "z", "zoneType": kind, "vertices": vertices(), **rules}]}}
        for kind in ("BLOCKED", "SPEED_LIMIT", "PRIORITY", "PENALTY", "DIRECTED", "ACTION")))


def edits() -> list[bytes]:
    """No damage at all, and then some of each kind that fuzz.c knows."""
    rng = random.Random(0)
    return [bytes([choice]) for choice in range(0, 80, 3)] + [
        rng.randbytes(rng.choice((8, 9, 17))) for _ in range(100)]


SEEDS = {"request": requests, "environment": environments, "import": maps, "blob": edits,
         "store": edits, "drawing": drawings, "listing": listings, "image": images,
         "robot_file": robot_files, "zone_set": zone_sets}


def main(target: str, folder: pathlib.Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    seeds = SEEDS[target]()
    for number, seed in enumerate(seeds):
        (folder / f"seed-{number}").write_bytes(seed)
    words = {word.decode() for seed in seeds for word in re.findall(rb"[A-Za-z_]{4,30}", seed)}
    words |= {"1e12", "1e-9", "1e308", "-nan", "null"}
    folder.with_suffix(".dict").write_text("".join(f'"{word}"\n' for word in sorted(words)))


if __name__ == "__main__":
    main(sys.argv[1], pathlib.Path(sys.argv[2]))
