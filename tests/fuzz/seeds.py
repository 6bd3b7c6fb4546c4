"""Writes a fuzz target's first inputs, and a dictionary of their words: seeds.py TARGET FOLDER"""
import io
import json
import pathlib
import random
import re
import sys
from typing import Any

from PIL import Image

POSE = {"x": 2, "y": 1.5, "theta": -0.3}
TRIANGLE = [[0.5, 0], [-0.3, 0.3], [-0.3, -0.3]]
SQUARE = [[0, 0], [12, 0], [12, 8], [0, 8], [0, 0]]
OBSTACLES = [TRIANGLE, {"name": "cage é", "polygon": [[5, 1], [9, 1], [9, 6], [5, 6]],
                        "holes": [[[6, 2], [8, 2], [8, 5]]]}]
OPTIONS = {"alpha": 1, "beta": 0.5, "resolution": 36, "max_resolution": 72, "refine": True,
           "anytime": False, "clearance": 0.05, "timeout_ms": 1e3}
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
             "mapId": "hall"}
    common = {"environment": "hall", "robot": "amr", "obstacles": OBSTACLES}
    return encoded(
        {"environment": "hall", "start": "dock", "goal": {"x": 1, "y": 2}},
        {**common, **OPTIONS, "start": POSE, "goal": "dock", "via": [POSE, "gate"], "max_step": 0.1,
         "start_tolerance": 0.1, "goal_tolerance": 0, "vda5050": order},
        {**common, **OPTIONS, "starts": [POSE, "dock"], "goals": [POSE, {"x": 0, "y": 0}]},
        {**common, "path": [POSE, {**POSE, "theta": 1}], "clearance": 0},
        {"robot": "amr", "resolution": 8, "clearance": 0.1})


def environments() -> list[bytes]:
    forks = [[0, 0], [1, 0], [1, 0.1], [0.4, 0.1], [0.4, 0.5], [1, 0.5], [1, 0.6], [0, 0.6]]
    return encoded(
        {"boundary": SQUARE, "robots": {"amr": {"footprint": TRIANGLE}}},
        {"boundary": [[0, 0], [12, 0], [12, 8], [6, 7], [0, 8]], "obstacles": OBSTACLES,
         "robots": {"amr": {"footprint": TRIANGLE, "defaults": OPTIONS, "prebuild": [8, 36]},
                    "forklift": {"footprint": forks}},
         "places": {"dock": POSE, "gate": {"x": 3, "y": 3}}, "projection": {"longitude": 8}})


def form(**parts: str | bytes) -> bytes:
    return b"".join(b"--X\r\nContent-Disposition: form-data; name=%s\r\n\r\n%s\r\n"
                    % (name.encode(), value.encode() if isinstance(value, str) else value)
                    for name, value in parts.items()) + b"--X--"


def png(mode: str) -> bytes:
    out = io.BytesIO()
    image = Image.frombytes("L", (8, 6), PIXELS)
    (image.quantize(3) if mode == "P" else image.convert(mode)).save(out, "PNG", compress_level=0)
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
        form(map=YAML.encode("utf-16"), image=b"P6 4 2 65535\n" + PIXELS, keepout=png("1")),
        form(map=YAML + "mode: raw", image=binary, keepout=YAML, keepout_image=png("LA")),
        *(form(map=YAML, image=png(mode), footprint=str(TRIANGLE)) for mode in ("P", "RGBA", "I")),
        form(map=floor, select="on=true", exclude="name=Point,x", boundary="n=0", radius="1"),
        form(map=floor, boundary=str(SQUARE), line_width="0.2", planar="true", robot="amr"),
        form(map=degrees, project="true", origin="8.5,47.3", margin="1"),
        form(map=wkt, boundary="1"), form(map=wkt, boundary="2"), form(map=wkt, project="1"),
        form(map=environments()[1], radius="0.3", keepout=YAML, keepout_image=binary)]


def edits() -> list[bytes]:
    """No damage at all, and then some of each kind that fuzz.c knows."""
    rng = random.Random(0)
    return [bytes([choice]) for choice in range(0, 80, 3)] + [
        rng.randbytes(rng.choice((8, 9, 17))) for _ in range(100)]


SEEDS = {"request": requests, "environment": environments, "import": maps, "blob": edits,
         "store": edits}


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
