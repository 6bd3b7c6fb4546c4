import contextlib
import itertools

import pytest

pytest.register_assert_rewrite("support.contract", "support.daemon", "support.process")

from support.daemon import Daemon  # noqa: E402


@pytest.fixture
def start_daemon(tmp_path):
    """Starts daemons, with the arguments of Daemon after its folder, until the test ends."""
    numbers = itertools.count()
    with contextlib.ExitStack() as running:
        yield lambda *flags, **options: running.enter_context(
            Daemon(tmp_path / f"daemon-{next(numbers)}", *flags, **options))


@pytest.fixture
def daemon(start_daemon):
    return start_daemon()
