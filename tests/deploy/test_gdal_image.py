"""The image that is built with GDAL=yes. Run by `make test-gdal-image`."""
import json
import os

from deployment import run


def outline(*corners):
    points = "".join(f"10\n{x}\n20\n{y}\n" for x, y in corners)
    return f"0\nLWPOLYLINE\n8\nWalls\n90\n{len(corners)}\n70\n1\n{points}"


def test_the_confined_image_imports_a_drawing():
    drawing = ("0\nSECTION\n2\nENTITIES\n" + outline((500, 0), (504, 0), (504, 4))
               + outline((510, 0), (514, 0), (514, 4)) + "0\nENDSEC\n0\nEOF\n")
    imported = run("docker", "run", "--rm", "-i", "--read-only", "--network", "none", "--cap-drop",
                   "ALL", "--security-opt", "no-new-privileges", "--pull", "never",
                   os.environ["RVGD_IMAGE"], "import", "/dev/stdin", "--radius", "0.3",
                   input=drawing)
    assert len(json.loads(imported)["obstacles"]) == 2
