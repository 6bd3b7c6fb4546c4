import pytest

from support.daemon import Daemon


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """One for each file, since these tests only replace a map and plan on it."""
    with Daemon(tmp_path_factory.mktemp("daemon")) as running:
        yield running
