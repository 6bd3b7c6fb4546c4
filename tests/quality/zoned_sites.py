"""A floor with zones, and a plan on it that is checked on its way back."""
import pytest

from support import zoning
from support.daemon import Daemon
from support.oracle import Checker
from support.shapes import rectangle

every_drive = pytest.mark.parametrize("drive", zoning.DRIVES)


@pytest.fixture(scope="module")
def module_daemon(tmp_path_factory):
    """One serves a whole file, since each test puts its own site."""
    with Daemon(tmp_path_factory.mktemp("zones") / "daemon") as running:
        yield running


def site(drive, zones, obstacles=(), **robot):
    return {"boundary": rectangle(24, 16), "obstacles": list(obstacles), "zones": zones,
            "robots": {"robot": {"footprint": zoning.BOX, "drive": zoning.DRIVES[drive], **robot}}}


def plan(daemon, environment, **query):
    """The answer, which must be free, drivable, legal and rightly priced."""
    daemon.put("site", environment)
    answer = daemon.plan("site", **{"resolution": 8, **query})
    assert answer.status == 200, (query, answer.body)
    path, zones, checker = answer.json["path"], environment["zones"], Checker(environment)
    assert checker.fault(path) is None
    assert zoning.driven_against(zones, path, checker.arcs) < 1e-6
    if "minimize" not in query:
        assert answer.json["cost"] == pytest.approx(
            zoning.cost(zones, query, path, checker.arcs, checker.size), rel=2e-3)
    return answer.json
