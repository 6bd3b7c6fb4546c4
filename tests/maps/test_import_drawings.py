"""DXF, GeoPackage, shapefiles, CSV and the units of drawings."""
import io
import math
import subprocess
import zipfile

import pytest
from shapely.geometry import LineString, Point, Polygon, box

from samples import FLOOR, collection, convert, crs, feature, square
from support import dxf
from support.importing import refusal, write_files
from support.occupancy import free_space, solid

FLOOR_PLAN = dxf.drawing(
    dxf.rectangle(0, 0, 20000, 10000, "Fläche"),
    dxf.rectangle(-200, -200, 20200, 10200, "WALLS"),
    dxf.insert("RACK", (4000, 2000), "RACKS") + [(66, 1)],
    dxf.entity("ATTRIB", "RACKS", *dxf.at((1, 1)), (2, "ID"), (1, "A")) + dxf.entity("SEQEND", "0"),
    dxf.insert("RACK", (9000, 2000), "RACKS", scale=(2, 1), degrees=90),
    dxf.rectangle(15000, 0, 16000, 1000, "NOTES"),
    dxf.entity("TEXT", "RACKS", *dxf.at((1, 1)), (40, 200), (1, "  POLYGON ((0 0,9 9,0 9))")),
    dxf.entity("DIMENSION", "RACKS", (2, "*D1"), *dxf.at((0, 0))),
    dxf.line((0, 0), (9000, 9000)) + [(67, 1)],  # in paper space
    dxf.entity("REGION", "RACKS"),
    blocks={"RACK": [dxf.rectangle(0, 0, 2000, 1000)], "*D1": [dxf.line((0, 5000), (9000, 5000))]},
    units=dxf.MILLIMETRES)


@pytest.mark.parametrize("encoding, line_end", [("utf-8", "\n"), ("cp1252", "\r\n")])
def test_a_dxf_has_layers_blocks_and_units(encoding, line_end):
    environment, warnings = convert(FLOOR_PLAN.replace("\n", line_end).encode(encoding),
                                    "--boundary", "Layer=Fläche", "--exclude", "Layer=NOTES")
    expected = box(0, 0, 20, 10).difference(box(4, 2, 6, 3)).difference(box(8, 2, 9, 6))
    assert free_space(environment).symmetric_difference(expected).area < 1e-9
    assert environment["unit"] == "m" and "REGION entities (1) cannot be read" in warnings
    assert "feature 2 runs round the floor" in warnings and "DIMENSION" not in warnings


def test_the_outermost_outline_is_the_floor_and_an_inner_face_is_a_wall():
    environment, warnings = convert(FLOOR_PLAN)
    assert "feature 2, which encloses the others" in warnings
    assert free_space(environment).intersection(box(0, 0, 20, 10)).area == pytest.approx(193, 0.01)
    assert solid(environment).covers(box(0, 0, 20, 10).exterior)


def test_pillars_and_walls_on_the_floors_own_layer_stay_obstacles():
    corners = [(0, 0), (20, 0), (20, 10), (0, 10)]
    filled = dxf.entity("SOLID", "0", *dxf.at((7, 7)), *dxf.at((8, 7), 11), *dxf.at((7, 8), 12),
                        *dxf.at((8, 8), 13))
    inside = [dxf.rectangle(4, 4, 5, 5), filled, dxf.line((10, 0), (10, 6))]
    for outline in ([dxf.polyline(corners)], map(dxf.line, corners, corners[1:] + corners[:1])):
        environment, _ = convert(dxf.drawing(*outline, *inside), "--boundary", "Layer=0")
        assert Polygon(environment["boundary"]).equals(box(0, 0, 20, 10))
        assert solid(environment).covers(box(4, 4, 5, 5).union(box(7, 7, 8, 8)))
        assert solid(environment).covers(LineString([(10, 0), (10, 6)]))


def test_a_damaged_entity_takes_no_other_with_it():
    environment, warnings = convert(dxf.drawing(
        dxf.insert("A", (0, 0)), dxf.insert("B", (5, 0)),
        blocks={"A": [dxf.rectangle(0, 0, 1, 1), dxf.entity("MLINE", "0", (72, 5))],
                "B": [dxf.rectangle(0, 0, 2, 2)]}))
    assert solid(environment).equals(box(0, 0, 1, 1).union(box(5, 0, 7, 2)))
    assert "GDAL left an entity out" in warnings


def test_a_block_is_found_in_any_case_and_a_missing_one_is_warned_of():
    environment, warnings = convert(dxf.drawing(
        dxf.insert("RACK", (5, 0)) + [(70, 0), (71, 0)], dxf.insert("LABEL", (0, 0)),
        blocks={"Rack": [dxf.rectangle(0, 0, 1, 1), dxf.insert("GONE", (0, 0))],
                "LABEL": [dxf.entity("TEXT", "0")]}))
    assert solid(environment).equals(box(5, 0, 6, 1))
    assert 'the block "GONE" is not in the drawing' in warnings and "LABEL" not in warnings


def test_a_dynamic_block_has_only_the_state_that_it_shows():
    hidden = [(60, 1)]
    old = dxf.entity("POLYLINE", "0", *hidden) + [
        group for x in (0, 4) for group in dxf.entity("VERTEX", "0", *dxf.at((x, 3)))]
    environment, warnings = convert(dxf.drawing(
        dxf.insert("*U1", (0, 0)), dxf.rectangle(5, 0, 6, 1) + hidden,
        blocks={"*U1": [dxf.rectangle(0, 0, 3, 1) + hidden, old + dxf.entity("SEQEND", "0"),
                        dxf.rectangle(0, 0, 1, 1) + [(60, 0)]]}))
    assert solid(environment).equals(box(0, 0, 1, 1).union(box(5, 0, 6, 1)))
    assert "map: " not in warnings


def test_every_section_of_entities_is_read_up_to_the_end_of_the_file():
    def then(name):
        return [(0, "ENDSEC"), (0, "SECTION"), (2, name)]
    text = dxf.drawing(dxf.rectangle(0, 0, 1, 1), then("OBJECTS"), dxf.entity("LAYOUT", "0"),
                       then("ENTITIES"), then("ENTITIES"), dxf.rectangle(5, 0, 7, 2))
    environment, warnings = convert(text + dxf.drawing(dxf.rectangle(9, 0, 10, 1)))
    assert solid(environment).equals(box(0, 0, 1, 1).union(box(5, 0, 7, 2)))
    assert "map: " not in warnings
    assert "breaks off at line" in convert(text[:text.rindex("  0\nLWPOLYLINE")])[1]


@pytest.mark.parametrize("text, cause", [
    (FLOOR_PLAN[:-40], "cut short"),
    (FLOOR_PLAN.replace("  8\nNOTES", "NOTES"), 'expected a group code, but found "NOTES'),
    (dxf.drawing(dxf.line((0, 0), (1, 1)), dxf.entity("LWPOLYLINE", "0", (90, -5)),
                 dxf.entity("TEXT", "0")).replace("LINE\n", "TEXT\n", 1), "no geometry"),
    (dxf.drawing(dxf.line((0, 0), (1, "3,5"))), "line 36 of the DXF: expected a number"),
], ids=["cut", "shifted", "empty", "decimal comma"])
def test_a_bad_dxf_is_named(text, cause):
    assert cause in refusal("-", stdin=text.encode())


@pytest.fixture(scope="module")
def geopackage(tmp_path_factory):
    """Two layers in US feet. One has a circle, and text that looks like GDAL's own output."""
    folder = tmp_path_factory.mktemp("gis")
    write_files(folder, {
        "floor.csv": 'WKT,id\n"POLYGON((0 0,60 0,60 30,0 30,0 0))",1\n',
        "racks.csv": 'WKT,name,note\n"POLYGON((10 10,20 10,20 20,10 20,10 10))",Süd,"a\n'
                     '  POLYGON ((0 0,1 0,1 1,0 0))\nb"\n'
                     '"CURVEPOLYGON(CIRCULARSTRING(40 15,50 15,40 15))",silo,\n'})
    subprocess.run(["ogr2ogr", "-a_srs", "EPSG:2263", "-oo", "KEEP_GEOM_COLUMNS=NO", "site.gpkg",
                    "CSV:."], cwd=folder, check=True)
    return folder / "site.gpkg"


def check_site(environment):
    foot = 1200 / 3937
    assert Polygon(environment["boundary"]).bounds == pytest.approx((0, 0, 60 * foot, 30 * foot))
    assert [obstacle["name"] for obstacle in environment["obstacles"]] == ["Süd", "silo"]
    assert solid(environment).area == pytest.approx((100 + 25 * math.pi) * foot**2, rel=0.005)


def test_a_geopackage_gives_all_its_layers_in_metres(geopackage):
    data = bytearray(geopackage.read_bytes())
    data[18:20] = b"\2\2"  # as QGIS leaves it, in write-ahead mode
    environment, warnings = convert(bytes(data), "--boundary", "Layer=floor", "--radius", 0.3)
    check_site(environment)
    assert solid(environment).covers(Point(45 * 1200 / 3937, 15 * 1200 / 3937).buffer(1.524, 99))
    assert warnings == ""
    assert "GDAL cannot" in refusal("-", stdin=bytes(data[:len(data) // 2]))


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def test_shapefiles_are_found_in_their_archive(geopackage, tmp_path):
    subprocess.run(["ogr2ogr", "-lco", "ENCODING=UTF-8", tmp_path, geopackage], check=True,
                   capture_output=True)
    files = {f"My Site/{path.name}": path.read_bytes() for path in tmp_path.iterdir()}
    check_site(convert(zipped({**files, "__MACOSX/My Site/._floor.shp": b"junk"}),
                       "--boundary", "Layer=floor")[0])
    files["My Site/racks.shp"] = files["My Site/racks.shp"][:-40]
    assert "GDAL cannot read it" in refusal("-", stdin=zipped(files))
    del files["My Site/racks.shx"]
    assert "racks.shx" in refusal("-", stdin=zipped(files))
    assert "leads out of it" in refusal("-", stdin=zipped({"../a.shp": b""}))


HALL, RACK = "POLYGON ((0 0,20 0,20 10,0 10,0 0))", "POLYGON ((8 2,9 2,9 3,8 3,8 2))"


@pytest.mark.parametrize("text", [
    f'WKT,kind\n"{HALL}",floor\n"{RACK}",rack\n',
    f'Site plan\r\n\r\nkind;note;geom\r\nfloor;"a ""b""\r\nc;";{HALL}\r\n;;\r\nrack;1,5;{RACK}',
    f"wkt_geom\tKIND\n{HALL}\tfloor\nSRID=25832;{RACK}\track\n",
    f"kind, WKT\nfloor, {HALL}\nrack, {RACK}\nlamp,\n",
], ids=["QGIS", "spreadsheet", "clipboard", "unquoted"])
def test_a_csv_gives_geometries_and_properties(text):
    assert free_space(convert(text, "--boundary", "kind=floor", "--select", "kind=rack")[0]).equals(
        box(0, 0, 20, 10).difference(box(8, 2, 9, 3)))


@pytest.mark.parametrize("row, cause", [
    ('"POLYGN ((0 0,1 0,1 1))",a', 'feature 2, "POLYGN'),
    (f'"{RACK} {RACK}",a', "the end of the geometry"),
    (f',"{RACK}"', "row 3 of the CSV: its geometry is in another column"),
    (f'"{RACK},a', "a quote is not closed"),
])
def test_no_row_of_a_csv_is_lost_in_silence(row, cause):
    assert cause in refusal("-", stdin=f'WKT,kind\n"{HALL}",floor\n{row}\n'.encode())


@pytest.mark.parametrize("text", [
    "PolygonZ ((0 0 0, 20 0 0, 20 10 0, 0 10 0, 0 0 0))",
    "SRID=25832;POLYGONM((0 0 1,20 0 1,20 10 1,0 10 1,0 0 1))",
    "MultiPolygonZM (((0 0 0 nan, 20 0 0 nan, 20 10 0 nan, 0 10 0 nan)))",
    "MultiSurface (CurvePolygon (CompoundCurve ((0 0, 20 0), (20 0, 20 10, 0 10, 0 0))))",
    "TIN Z (((0 0 0, 20 0 0, 20 10 0, 0 0 0)), ((0 0 0, 20 10 0, 0 10 0, 0 0 0)))",
])
def test_wkt_as_gis_programs_spell_it(text):
    assert solid(convert(text)[0]).equals(box(0, 0, 20, 10))


def test_units_that_seem_not_to_be_metres_are_warned_of_and_can_be_scaled():
    def site(x, size, **members):
        return collection(feature("Polygon", [square(x, x, size)]), **members)
    assert "say --scale 0.001" in convert(site(0, 20000), "--radius", 0.3)[1]
    assert "--scale" not in convert(site(0, 20000), "--radius", 300)[1]
    assert [convert(site(0, size))[0].get("unit") for size in (20, 20000)] == ["m", None]
    assert "EPSG:2263 may be feet" in convert(site(9e5, 60, crs=crs("EPSG::2263")))[1]
    assert "units" not in convert(site(9e5, 60, crs=crs("EPSG:25832")))[1]
    for name in ("EPSG:900913", "EPSG:3785", "ESRI:102100"):
        assert "Web Mercator" in convert(site(6e6, 60, crs=crs(name)))[1]
    environment, warnings = convert(site(9000, 20000), "--scale", 0.001, "--radius", 0.3,
                                    "--boundary", square(0, 0, 30000))
    assert (environment["obstacles"], warnings) == ([square(9, 9, 20)[:-1]], "")
    assert free_space(environment).area == 500
    assert "above 0" in refusal("-", "--scale", -1, stdin=FLOOR)


def test_a_dxf_with_no_units_is_warned_of_and_a_scale_overrides_declared_ones():
    assert "declares no units" in convert(dxf.drawing(dxf.rectangle(0, 0, 9, 9), units=0))[1]
    text = dxf.drawing(dxf.rectangle(0, 0, 9, 9), units=dxf.MILLIMETRES)
    assert solid(convert(text, "--scale", 1)[0]).area == 81


def test_units_count_though_the_header_has_ended_before_them():
    text = dxf.drawing(dxf.rectangle(0, 0, 2000, 1000), units=dxf.MILLIMETRES)
    environment, _ = convert(text.replace("  9\n$INSUNITS", "  0\nENDSEC\n  9\n$INSUNITS"))
    assert solid(environment).equals(box(0, 0, 2, 1))


def test_a_hall_in_metres_that_declares_inches_is_warned_of():
    text = dxf.drawing(dxf.rectangle(0, 0, 100, 60), units=1)
    assert "by its declared units it is 2.54 m across" in convert(text, "--radius", 0.3)[1]
