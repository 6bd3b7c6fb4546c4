"""Small maps of our own."""
import io
import json

import numpy as np
from PIL import Image
from shapely.geometry import Point

from support.importing import imported, write_files
from support.occupancy import solid

SHADES = {"#": 0, "?": 205, ".": 254}


def drawn(*rows):
    return np.array([[SHADES[cell] for cell in row] for row in rows], np.uint8)


ROOM = drawn("############",
             "#..........#",
             "#..??......#",
             "#..??...#..#",
             "#.......#..#",
             "#.......#..#",
             "############")


def pgm(grey):
    return b"P5\n# a comment\n%d %d\n255\n" % grey.shape[::-1] + grey.astype(np.uint8).tobytes()


def png(image, **options):
    out = io.BytesIO()
    picture = image if isinstance(image, Image.Image) else Image.fromarray(image)
    picture.save(out, "PNG", **options)
    return out.getvalue()


def metadata(**changes):
    keys = {"image": "map.pgm", "resolution": 1, "origin": [0, 0, 0], "negate": 0,
            "occupied_thresh": 0.65, "free_thresh": 0.196, **changes}
    return "".join(f"{key}: {value}\n" for key, value in keys.items() if value is not None)


def ros_map(folder, image, /, **changes):
    """Writes a map, and returns its YAML's path. The image is pixels, or a file's bytes."""
    return write_files(folder, {"map.yaml": metadata(**changes),
                                "map.pgm": image if isinstance(image, bytes) else pgm(image)})


def blocked_pixels(environment):
    """For a map with its origin at zero and pixels of size 1."""
    width, height = map(round, environment["boundary"][2])
    shape = solid(environment)
    return [[shape.contains(Point(x + 0.5, height - y - 0.5)) for x in range(width)]
            for y in range(height)]


def square(x, y, size):
    return [[x, y], [x + size, y], [x + size, y + size], [x, y + size], [x, y]]


def feature(shape, coordinates, **properties):
    return {"type": "Feature", "properties": properties,
            "geometry": {"type": shape, "coordinates": coordinates}}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features},
                      indent=1, ensure_ascii=False).encode()


FLOOR = collection(feature("Polygon", [square(0, 0, 20)], kind="floor", level=0),
                   feature("Polygon", [square(2, 2, 3)], kind="rack", level=0, name="Süd 🏭 <1>"),
                   feature("Polygon", [square(8, 2, 2)], kind="wall", level=1, fixed=True),
                   feature("Polygon", [square(12, 2, 1)], kind="door", level=1, fixed=False))


def convert(text, *options):
    """Imports a map from standard input."""
    return imported("-", *options, stdin=text if isinstance(text, bytes) else text.encode())


def crs(name):
    return {"type": "name", "properties": {"name": name}}
