"""The rules of ROS map_server's YAML and images."""
import io
import math
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from samples import ROOM, blocked_pixels, drawn, metadata, pgm, png, ros_map
from support.importing import imported, refusal, write_files
from support.occupancy import solid


def exact(path, *options):
    return blocked_pixels(imported(path, "--tolerance", 0, *options)[0])


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def grey_png(width, height, rows=b"", interlaced=False):
    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, interlaced)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"gAMA", struct.pack(">I", 20000))
            + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


def interlaced_png(grey):
    passes = [grey[y::dy, x::dx] for x, y, dx, dy in (
        (0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
        (0, 1, 1, 2))]
    rows = b"".join(b"\0" + row.tobytes() for part in passes if part.size for row in part)
    return grey_png(*grey.shape[::-1], rows, interlaced=True)


def saved(image, kind, mode="L", **options):
    out = io.BytesIO()
    Image.fromarray(image).convert(mode).save(out, kind, **options)
    return out.getvalue()


def bmp(pixels, height=7, compression=0):
    """Of ROOM's width, with a palette of all greys."""
    palette = bytes(np.arange(256, dtype=np.uint8).repeat(4))
    return (struct.pack("<2s8xIIiiHHI20x", b"BM", 54 + 1024, 40, 12, height, 1, 8, compression)
            + palette + pixels)


RUNS = b"".join(b"\0\x0b" + row[:11].tobytes() + bytes([0, 1, row[11], 0, 0]) for row in ROOM[::-1])
TEXT_PGM = "P2 # size\n12 7\n255\n" + "".join(" ".join(map(str, row)) + "\n" for row in ROOM)
WIDE = ROOM.astype(np.uint16) * 257
IMAGES = {
    "binary": pgm(ROOM),
    "binary with a CRLF header": b"P5\r\n12 7\r\n255\r\n" + ROOM.tobytes(),
    "binary with a last newline": pgm(ROOM) + b"\n",
    "16 bits": b"P5 12 7 65535\n" + WIDE.astype(">u2").tobytes(),
    "colour": b"P6 12 7 255\n" + ROOM.repeat(3).tobytes(),
    "text": TEXT_PGM.encode(),
    "text with CRLF and a mark": TEXT_PGM.replace("\n", "\r\n").encode("utf-8-sig"),
    "text in UTF-16": TEXT_PGM.encode("utf-16"),
    "text up to 5": ("P2 12 7 5 " + " ".join(str(round(v / 51)) for v in ROOM.flat)).encode(),
    "png": png(ROOM),
    "png of 16 bits": png(WIDE),
    "png with a palette": png(Image.fromarray(ROOM).convert("P")),
    "png in colour": png(Image.fromarray(ROOM).convert("RGB")),
    "png with alpha": png(Image.fromarray(ROOM).convert("RGBA")),
    "png of 1 bit": png(ROOM > 250),
    "png interlaced, with gamma": interlaced_png(ROOM),
    "bmp": saved(ROOM, "BMP"),
    "bmp of 1 bit": saved(ROOM > 250, "BMP", "1"),
    "bmp of 24 bits": saved(ROOM, "BMP", "RGB"),
    "bmp of 32 bits": saved(ROOM, "BMP", "RGBA"),
    "bmp from the top": bmp(ROOM.tobytes(), height=-7),
    "bmp in runs": bmp(RUNS + b"\0\1", compression=1),
    "jpeg": saved(ROOM // 254 * 254, "JPEG", quality=95),
    "jpeg in colour, progressive": saved(ROOM // 254 * 254, "JPEG", "RGB", progressive=True),
}


@pytest.mark.parametrize("kind", IMAGES)
def test_every_kind_of_image_gives_the_same_pixels(tmp_path, kind):
    assert exact(ros_map(tmp_path, IMAGES[kind])) == (ROOM != 254).tolist()


GREYS = np.array([[0, 1, 100, 101, 102, 103, 203, 204, 205, 206, 255]])


@pytest.mark.parametrize("keys, expected", [
    ({}, "##???????.."),
    ({"occupied_thresh": 0.6, "free_thresh": 0.2}, "#####??...."),
    ({"negate": 1}, "..????#####"),
    ({"negate": "true"}, "..????#####"),
    ({"mode": "scale"}, "#########.."),
    ({"mode": "raw"}, ".##????????"),
])
def test_thresholds_and_modes(tmp_path, keys, expected):
    path = ros_map(tmp_path, GREYS, **keys)
    assert exact(path) == [[cell != "." for cell in expected]]
    assert exact(path, "--unknown", "free") == [[cell == "#" for cell in expected]]


def test_colours_are_averaged_and_any_transparency_is_unknown(tmp_path):
    pixels = [[(255, 255, 255, 255), (255, 255, 255, 254), (0, 0, 0, 0), (255, 255, 120, 255),
               (255, 255, 0, 255), (0, 255, 0, 255)]]
    path = ros_map(tmp_path, png(np.array(pixels, np.uint8)))
    assert exact(path) == [[False, True, True, False, True, True]]
    assert exact(path, "--unknown", "free") == [[False] * 5 + [True]]
    path = ros_map(tmp_path, png(np.array([[255, 254]], np.uint8), transparency=254))
    assert exact(path) == [[False, True]]


@pytest.mark.parametrize("colour", [(255, 150, 255), (255, 255, 0)], ids=["by luma", "by mean"])
def test_a_colour_blocks_if_either_its_mean_or_its_luma_does(tmp_path, colour):
    path = ros_map(tmp_path, png(np.array([[colour, (250, 255, 245)]], np.uint8)))
    environment, warnings = imported(path, "--tolerance", 0)
    assert blocked_pixels(environment) == [[True, False]]
    assert "1 coloured pixels read differently" in warnings


def test_specks_go_only_on_request_and_are_counted(tmp_path):
    rows = ["#....#....", "..?...#...", "..#....#..", "........#.", "##.#......", "##.....###"]
    path = ros_map(tmp_path, drawn(*rows))
    assert exact(path) == (drawn(*rows) != 254).tolist()
    environment, warnings = imported(path, "--tolerance", 0, "--despeckle", 3)
    assert "4 specks were dropped, of 7 pixels" in warnings
    assert blocked_pixels(environment) == (drawn(
        ".....#....", "......#...", ".......#..", "........#.", "##........", "##........"
    ) != 254).tolist()
    assert "whole number of pixels" in refusal(path, "--despeckle", 1.5)


def test_a_scale_applies_to_the_resolution_and_the_origin(tmp_path):
    path = ros_map(tmp_path, drawn("#..", "..."), resolution=50, origin=[1000, 2000, 0])
    assert solid(imported(path, "--scale", 0.001)[0]).bounds == (1, 2.05, 1.05, 2.1)


def test_row_zero_is_the_top_and_the_yaw_turns_about_the_origin(tmp_path):
    path = ros_map(tmp_path, drawn("#..", "..."), resolution=0.5, origin=[10, 20, math.pi / 2])
    environment, warnings = imported(path)
    assert "Nav2's costmaps ignore the yaw" in warnings
    assert environment["boundary"] == [[10, 20], [10, 21.5], [9, 21.5], [9, 20]]
    assert solid(environment).bounds == (9, 20, 9.5, 20.5)


def test_a_free_grey_205_is_warned_of(tmp_path):
    assert "4 pixels of grey 205 free" in imported(ros_map(tmp_path, ROOM, free_thresh=0.25))[1]
    assert imported(ros_map(tmp_path, ROOM), "--radius", 0.3)[1] == ""


def test_a_keepout_mask_has_its_own_grid(tmp_path):
    mask = write_files(tmp_path, {
        "mask.yaml": metadata(image="mask.png", resolution=0.5, origin=[5, 1, 0]),
        "mask.png": png(drawn(".#", ".."))})
    environment, _ = imported(ros_map(tmp_path, ROOM), "--keepout", mask)
    assert environment["obstacles"][:-1] == imported(tmp_path / "map.yaml")[0]["obstacles"]
    assert environment["obstacles"][-1]["name"] == "keepout"
    assert solid({"obstacles": environment["obstacles"][-1:]}).bounds == (5.5, 1.5, 6, 2)


def test_a_keepout_image_alone_lies_on_the_map(tmp_path):
    mask = np.full_like(ROOM, 255)
    mask[1:3, 6] = 0
    path = ros_map(tmp_path, ROOM)
    write_files(tmp_path, {"mask.pgm": pgm(mask), "small.pgm": pgm(mask[1:])})
    assert exact(path, "--keepout", tmp_path / "mask.pgm") == ((ROOM != 254) | (mask == 0)).tolist()
    assert "12 x 6 pixels and the map 12 x 7" in refusal(path, "--keepout", tmp_path / "small.pgm")


@pytest.mark.parametrize("keys, cause", [
    ({"resolution": None}, 'no "resolution"'),
    ({"resolution": "0,05"}, 'not "0,05"'),
    ({"resolution": 0}, '"resolution" must be'),
    ({"resolution": ".inf"}, '"resolution" must be'),
    ({"origin": [1, 2]}, '"origin" must be three numbers'),
    ({"origin": "[nan, 0, 0]"}, 'not "nan"'),
    ({"origin": "[1e300, 0, 0]"}, "lies beyond"),
    ({"origin": "[0, 0, 0"}, "line 4, column"),
    ({"origin": "[" * 99}, "nested"),
    ({"free_thresh": 0.9}, "is above"),
    ({"occupied_thresh": 65}, "from 0 to 1"),
    ({"negate": "maybe"}, '"negate" must be'),
    ({"negate": "0\nnegate: 1"}, "given twice"),
    ({"mode": "binary"}, "trinary, scale or raw"),
    ({"mode": "scale", "free_thresh": 0, "occupied_thresh": 1}, "no free pixel"),
    ({"image": "gone.pgm"}, 'no image "gone.pgm"'),
    ({"image": "."}, 'no image "."'),
])
def test_bad_metadata_is_named(tmp_path, keys, cause):
    assert cause in refusal(ros_map(tmp_path, ROOM, **keys))


BAD_IMAGES = [
    (b"", "is empty"),
    (pgm(ROOM)[:-1], "cut short"),
    (pgm(ROOM) + b"\xfe" * 7, "7 bytes more"),
    (b"P2 2 2 255 1 2 3", "row 2, column 2 is missing"),
    (b"P2 2 1 255 1 2 3", "more pixels"),
    (b"P2 2 1 255 1 256", "above the header's maximum"),
    (b"P2 2 1 255 1 -2", "not a whole number"),
    (b"P5 2 1 0\n\0\0", "maximum from 1"),
    (b"P5 0 1 255\n", "no pixels"),
    (b"P4 8 1\n\0", "save it as PGM or PNG"),
    (png(ROOM)[:-30], "cut short"),
    (png(ROOM).replace(b"\r\n", b"\n"), "PNG is damaged"),
    (saved(ROOM, "JPEG")[:-20], "JPEG cannot be read"),
    (saved(ROOM, "BMP")[:-1], "BMP is cut short"),
    (saved(ROOM, "BMP").replace(b"\n", b"\r\n"), "BMP is too long"),
    (bmp(RUNS[:-18], compression=1), "is cut short"),
    (bmp(b"\1\0\0\0" * 7, compression=1), "leaves pixels out"),
    (bmp(RUNS, compression=2), "not supported"),
    (saved(ROOM, "GIF"), "a GIF image"),
    (b"version https://git-lfs", "Git LFS"),
    # These have no pixel data, so the size is refused before any is decoded.
    (b"P5 8193 8192 255\n", "8193 x 8192 pixels is too large"),
    (b"P5 4294967296 4294967296 255\n", "too large"),
    (grey_png(40000, 1), "32768 on a side"),
    (grey_png(2**31 - 1, 2**31 - 1), "too large"),
]


@pytest.mark.parametrize("image, cause", BAD_IMAGES, ids=[cause for _, cause in BAD_IMAGES])
def test_bad_images_are_named(tmp_path, image, cause):
    message = refusal(ros_map(tmp_path, image))
    assert cause in message and "map.pgm" in message


def test_too_many_corners_are_refused(tmp_path):
    y, x = np.mgrid[:1500, :1500]
    assert "limit is 4000000" in refusal(ros_map(tmp_path, (x + y) % 2 * 255))
    assert "--max-vertices" in refusal(ros_map(tmp_path, ROOM), "--max-vertices", 10)
