"""Importing maps, the token, builds, and a daemon that changes under the viewer."""
import json
import os
import subprocess

import pytest
from selenium.webdriver.common.keys import Keys

from rooms import ROOM
from support.process import wait_until
from support.warehouse import warehouse

ROS_YAML = b"""image: elsewhere.pgm
resolution: 0.1
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.2
"""
ROS_IMAGE = b"P5 100 60 255\n" + bytes(
    0 if 45 <= column < 55 and row > 20 else 254 for row in range(60) for column in range(100))


def test_a_dropped_ros_map_is_imported_and_planned_on(daemon, page):
    page.open(daemon.url)
    page.shown("#empty")
    page.drop({"Floor 2.YAML": ROS_YAML})
    assert page.value("#import-name") == "Floor-2"
    page.fill("#import-robot", "0.2")
    page["#import-submit"].click()
    assert "image" in page.shown("#import-problem").text

    page.drop({"Floor 2.pgm": ROS_IMAGE})
    assert not page["#import-problem"].is_displayed()
    page.screenshot("import")
    page["#import-submit"].click()
    assert page.settle()["length"] > 3
    assert page.value("#environment") == "Floor-2"
    assert not page["#empty"].is_displayed()
    assert daemon.call("GET", "/environments/Floor-2").status == 200


def test_an_import_replaces_an_environment_only_when_told_to(room, daemon):
    room.drop({"room.json": json.dumps({**ROOM, "obstacles": []}).encode()})
    room["#import-submit"].click()
    assert "taken" in room.shown("#import-problem").text
    assert len(daemon.call("GET", "/environments/room").json["obstacles"]) == 2
    room["#import-replace"].click()
    room["#import-submit"].click()
    wait_until(lambda: room["#length"].text == "14.00")


def test_the_token_is_asked_for_and_is_never_shown(start_daemon, page, tmp_path):
    (tmp_path / "token").write_text("open-sesame\n")
    daemon = start_daemon("--token-file", str(tmp_path / "token"))
    (daemon.environments / "room.json").write_text(json.dumps(ROOM))
    page.open(daemon.url)
    page.shown("#token").send_keys("wrong", Keys.ENTER)
    page.shown("#token-refused")
    page.screenshot("token")
    page["#token"].send_keys("open-sesame", Keys.ENTER)
    plan = page.settle()

    wait_until(page.address)
    page.driver.refresh()
    assert page.settle()["path"] == plan["path"]
    page["#copy"].click()
    command = page.value("#curl")
    assert "open-sesame" not in command + page.driver.current_url
    printed = subprocess.run(["sh", "-c", command], env={**os.environ, "TOKEN": "open-sesame"},
                             capture_output=True, check=True)
    assert json.loads(printed.stdout)["path"] == plan["path"]


def test_a_map_that_someone_replaces_is_drawn_anew(room, daemon):
    assert room.colour_at(10.5, 8.5) == room.colour("obstacle")
    daemon.put("room", {**ROOM, "obstacles": []})
    room["#swap"].click()
    wait_until(lambda: room.colour_at(10.5, 8.5) == room.colour("floor"))
    assert room.settle()["length"] == pytest.approx(14)
    assert room.value("#start-place") == "out"


def test_a_missing_environment_and_a_missing_daemon_are_told(room, daemon):
    room.open(daemon.url, "environment=cellar")
    assert "cellar" in room.shown("#problem").text
    room.choose("#environment", "room")
    wait_until(lambda: room.evaluate("state.plan"))
    daemon.stop()
    room["#swap"].click()
    assert "does not answer" in room.shown("#problem").text
    assert room["#try-again"].is_displayed()


def test_a_long_build_shows_its_progress(start_daemon, page):
    daemon = start_daemon("--build-threads", "1")
    daemon.put("halls", warehouse(halls=10, count=0)[0])
    page.open(daemon.url, "environment=halls&robot=forklift&resolution=144")
    wait_until(lambda: 0 < page.value("#build progress") < 1)
    assert "resolution 144" in page["#build"].text
    page.screenshot("building")
    daemon.kill()  # a drain would wait for the request that the browser still holds open
