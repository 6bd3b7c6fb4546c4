"""`make install`, and what it installs. Run by `make test-install`."""
import os
import re
import shutil

import pytest
from deployment import PLAN, run

from support.service import ROOT, Service


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("make", "install", f"PREFIX={folder}")
    return folder


def files(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def test_destdir_stages_the_same_files_and_uninstall_removes_them(prefix, tmp_path):
    stage = tmp_path / "a stage"
    run("make", "install", f"DESTDIR={stage}", "PREFIX=/opt/rvgd")
    assert files(stage) == {f"opt/rvgd/{file}" for file in files(prefix)}
    for file in ("lib/pkgconfig/rvg.pc", "lib/systemd/system/rvgd.service",
                 "share/man/man1/rvgd.1"):
        text = (stage / "opt/rvgd" / file).read_text()
        assert "/opt/rvgd/" in text and str(stage) not in text and not re.search("@[A-Z]+", text)
    run("make", "uninstall", f"DESTDIR={stage}", "PREFIX=/opt/rvgd")
    assert files(stage) == set()


def test_the_daemon_needs_no_checkout(prefix, tmp_path):
    examples = shutil.copytree(prefix / "share/rvgd/examples", tmp_path / "environments")
    with Service(binary=prefix / "bin/rvgd", environments=examples) as daemon:
        assert daemon.call("POST", "/plan", PLAN)[0] == 200
        assert daemon.answers("/") and daemon.answers("/openapi.yaml")


def test_the_installed_pages_have_their_pictures(prefix):
    pictures = [page.parent / link for page in (prefix / "share/doc/rvgd").rglob("*.md")
                for link in re.findall(r'(?:!\[.*?\]\(|<img src=")([^")]+)', page.read_text())]
    assert pictures and [picture for picture in pictures if not picture.exists()] == []


def test_the_manual_page_renders_cleanly_and_has_every_flag(prefix):
    page = prefix / "share/man/man1/rvgd.1"
    assert run("sh", "-c", f"man --warnings -l {page} 2>&1 >/dev/null",
               env={**os.environ, "MANWIDTH": "120"}) == ""
    helps = run(prefix / "bin/rvgd", "--help") + run(prefix / "bin/rvgd", "import", "--help")
    flags = set(re.findall("--[a-z-]+", helps))
    assert {"--listen", "--footprint"} <= flags
    assert flags <= set(re.findall("--[a-z-]+", run("man", "-l", page)))


def test_systemd_accepts_the_unit_whose_variables_the_daemon_knows(prefix):
    unit = prefix / "lib/systemd/system/rvgd.service"
    assert "rvgd" not in run("sh", "-c", f"systemd-analyze verify --man=no {unit} 2>&1")
    settings = unit.read_text() + (ROOT / "packaging/debian/rvgd.default").read_text()
    known = set(re.findall(r"RVGD_\w+", run(prefix / "bin/rvgd", "--help")))
    assert set(re.findall(r"RVGD_\w+", settings)) <= known


@pytest.mark.parametrize("library, listing", [("librvg.so", "--dynamic"), ("librvg.a", "-g")])
def test_the_library_exports_exactly_what_its_header_declares(prefix, library, listing):
    text = "".join(file.read_text() for file in (prefix / "include").rglob("*.h"))
    header = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    symbols = run("nm", listing, "--defined-only", "-j", prefix / "lib" / library)
    assert set(symbols.split()) == set(re.findall(r"\b(rvg_\w+)\(", header))


@pytest.mark.parametrize("linking", [[], ["--static"]], ids=["shared", "static"])
def test_a_program_builds_with_pkg_config_and_plans(prefix, tmp_path, linking):
    env = {**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    assert run("pkg-config", "--modversion", "rvg", env=env) == os.environ["RVGD_VERSION"]
    flags = run("pkg-config", "--cflags", "--libs", *linking, "rvg", env=env).split()
    run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", *linking, ROOT / "examples/library.c",
        *flags, "-o", "plan", cwd=tmp_path)
    printed = run(tmp_path / "plan", env={} if linking else {"LD_LIBRARY_PATH": f"{prefix}/lib"})
    poses = [[float(word) for word in line.split()] for line in printed.splitlines()]
    assert poses[0] == [2, 2, 0] and poses[-1] == [10, 2, 0]
    assert max(y for _, y, _ in poses) >= 5.4 - 1e-4  # over the wall, by half the robot's width
