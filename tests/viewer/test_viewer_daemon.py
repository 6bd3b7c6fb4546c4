"""The token, builds, and a daemon that changes under the viewer."""
import json
import os
import subprocess

import pytest
from selenium.webdriver.common.keys import Keys

from rooms import ROOM, assert_same_motion
from support.process import wait_until
from support.warehouse import warehouse


def test_the_token_is_asked_for_and_is_never_shown(start_daemon, page, tmp_path):
    (tmp_path / "token").write_text("open-sesame\n")
    daemon = start_daemon("--token-file", str(tmp_path / "token"))
    (daemon.environments / "room.json").write_text(json.dumps(ROOM))
    page.open(daemon.url)
    page.shown("#token").send_keys("wrong", Keys.ENTER)
    page.shown("#token-refused")
    page.screenshot("token")
    page["#token"].send_keys("open-sesame", Keys.ENTER)
    plan = page.plan()

    wait_until(page.address)
    page.driver.refresh()
    assert page.plan()["path"] == plan["path"]
    page["#copy"].click()
    command = page.value("#curl")
    assert "open-sesame" not in command + page.driver.current_url
    printed = subprocess.run(["sh", "-c", command], env={**os.environ, "TOKEN": "open-sesame"},
                             capture_output=True, check=True)
    assert_same_motion(plan, json.loads(printed.stdout))


def test_a_map_that_someone_replaces_is_drawn_anew(room, daemon):
    assert room.colour_at(10.5, 8.5) == room.colour("obstacle")
    daemon.put("room", {**ROOM, "obstacles": []})
    room["#swap"].click()
    wait_until(lambda: room.colour_at(10.5, 8.5) == room.colour("floor"))
    assert room.plan()["length"] == pytest.approx(14)
    assert room.value("#start-place") == "out"


def test_a_missing_environment_and_a_missing_daemon_are_told(room, daemon):
    room.open(daemon.url, "environment=cellar")
    assert "cellar" in room.shown("#problem").text
    room.choose("#environment", "room")
    wait_until(lambda: room.evaluate("state.plan") and not room["#problem"].is_displayed())
    daemon.stop()
    room["#swap"].click()
    assert "does not answer" in room.shown("#problem").text
    assert room["#try-again"].is_displayed()


def test_a_long_build_shows_its_progress(start_daemon, page):
    daemon = start_daemon("--build-threads", "1")
    daemon.put("halls", warehouse(halls=10, count=0)[0])
    page.open(daemon.url, "environment=halls&robot=forklift&resolution=144")
    wait_until(lambda: 0 < page.value("#build progress") < 1)
    assert "144 headings" in page["#build"].text
    page.screenshot("building")
    daemon.kill()  # a drain would wait for the request that the browser still holds open
