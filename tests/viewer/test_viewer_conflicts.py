"""Saving while someone else changes the map. Nobody's work is lost unless the user says so."""
import itertools
import json
import random

import pytest
from selenium.webdriver.common.keys import Keys

from rooms import ROOM, stored, stored_names
from support.shapes import block

THEIRS = {"x": 18, "y": 1}


def put_item(daemon, route, item):
    assert daemon.call("PUT", f"/environments/room/{route}", item).status in (200, 201)


def move_out_to(editor, x):
    editor.button("out").click()
    editor.fill("#place-x", str(x))
    return {"x": x, "y": 3, "theta": 0}


def test_changes_to_other_items_merge_though_the_list_has_shifted(daemon, page):
    specks = [block(x, 7, 0.1, 0.1) for x in (2, 3, 4)]
    daemon.put("room", {**ROOM, "obstacles": specks})
    page.open(daemon.url)
    page.plan()
    page["#tab-edit"].click()
    page.click(page.pixel(3, 7))
    page.press(Keys.DELETE)
    mine = move_out_to(page, 15)
    daemon.put("room", {**ROOM, "obstacles": specks[1:],
                        "places": {**ROOM["places"], "dock": THEIRS}})
    assert page.save() == "All saved"
    assert stored(daemon)["obstacles"] == specks[2:]
    assert stored(daemon)["places"] == {**ROOM["places"], "dock": THEIRS, "out": mine}


@pytest.mark.parametrize("choice", ["Keep mine", "Keep theirs", "Keep both"])
def test_the_user_decides_where_both_changed_one_item(editor, daemon, choice):
    mine = move_out_to(editor, 15)
    put_item(daemon, "places/out", THEIRS)
    assert editor.save() == "1 conflict to resolve before saving"
    assert stored(daemon)["places"]["out"] == THEIRS
    assert editor.texts("#conflicts .note") == ["Mine: 15, 3, 0°", "Theirs: 18, 1"]
    editor.screenshot("conflict")

    editor.button(choice).click()
    assert editor.save() == "All saved"
    assert stored(daemon)["places"] == {**ROOM["places"], **{
        "Keep mine": {"out": mine}, "Keep theirs": {"out": THEIRS},
        "Keep both": {"out": THEIRS, "out-1": mine}}[choice]}
    if choice == "Keep theirs":
        editor["#undo"].click()
        assert editor.save() == "All saved"
        assert stored(daemon)["places"]["out"] == mine


def test_versions_that_read_alike_are_told_apart_by_what_differs(editor, daemon):
    editor.button("cart").click()
    editor.fill("#robot-width", "0.7")
    put_item(daemon, "robots/cart", {**ROOM["robots"]["cart"], "defaults": {"beta": 1}})
    assert editor.save() == "1 conflict to resolve before saving"
    assert editor.texts("#conflicts .note") == ["They differ in: footprint, defaults"]


def test_a_deletion_a_new_name_and_a_deleted_item_conflict_too(editor, daemon):
    editor.click(editor.pixel(10, 2))
    editor.press(Keys.DELETE)
    editor["#draw-places"].click()
    editor.click(editor.pixel(6, 6))
    mine = move_out_to(editor, 15)
    put_item(daemon, "obstacles/wall", {"polygon": block(10, 5, 2, 10)})
    put_item(daemon, "places/place-1", THEIRS)
    daemon.call("DELETE", "/environments/room/places/out")
    theirs = stored(daemon)
    assert editor.save() == "3 conflicts to resolve before saving"
    assert editor.texts("#conflicts p") == [
        "Someone else has changed the obstacle “wall”, which you deleted.",
        "Someone else has added the place “place-1” too.",
        "Someone else has deleted or renamed the place “out”, which you edited."]
    assert stored(daemon) == theirs

    for choice in ("Keep mine", "Keep theirs", "Keep mine"):
        editor.button(choice).click()
    assert editor.save() == "All saved"
    assert stored_names(daemon, "obstacles") == ["cage"]
    assert stored(daemon)["places"] == {**ROOM["places"], "place-1": THEIRS, "out": mine}


def test_a_save_that_is_refused_halfway_goes_on_where_it_stopped(editor, daemon):
    editor.button("corner").click()
    editor.fill("#item-name", "nook")
    editor["#draw-zones"].click()
    editor.drag(editor.pixel(2, 5), editor.pixel(8, 8))
    editor.fill("#zone-speed", "-1")
    assert editor.save() == "2 unsaved changes"
    assert {"corner", "nook"} < set(stored(daemon)["places"])
    assert "speed" in editor["#edit-problem"].text

    editor.fill("#zone-speed", "1")
    assert editor.save() == "All saved"
    assert sorted(stored(daemon)["places"]) == ["in", "nook", "out"]
    assert stored_names(daemon, "zones") == ["zone-1"]


def test_changes_outlast_a_daemon_that_is_gone(editor, daemon):
    move_out_to(editor, 15)
    daemon.stop()
    assert editor.save() == "1 unsaved change"
    assert "does not answer" in editor["#edit-problem"].text
    assert editor.value("#place-x") == "15"


def test_random_edits_are_saved_exactly_beside_someone_elses(daemon, page):
    """Few names, so that they are reused, swapped and shared. Each item has an x of its own."""
    chance, numbers = random.Random(7), itertools.count(1)

    def body(kind):
        x = next(numbers) / 32
        return {"x": x, "y": 1} if kind == "places" else {"polygon": block(x, 8, 0.25, 0.25)}

    def items(source):
        return sorted(page.evaluate(f"state.{source}.items.map(({{key}}) => key)"))

    def random_edit():
        kind = chance.choice(["places", "obstacles"])
        present = page.evaluate(f"state.draft.{kind}.map(({{name}}) => name)")
        free = [name for name in "abcd" if name not in present] + [""] * (kind == "obstacles")
        index = chance.choice([i for i, name in enumerate(present) if name != "theirs"] or [-1])
        old = f"state.draft.{kind}[{index}]"
        actions = ["draft.undo()"]
        if free:
            name = chance.choice(free)
            actions.append(f"draft.edit([{{before: null, after: "
                           f"items.makeItem('{kind}', '{name}', {json.dumps(body(kind))})}}])")
        if index >= 0:
            actions += [f"draft.edit([{{before: {old}, after: {after}}}])" for after in
                        ("null", f"items.withMembers({old}, {json.dumps(body(kind))})")]
            actions += [f"editing.renameItem({old}, '{name}')"] * 2 if free else []
        page.evaluate(chance.choice(actions), draft="model/draft", items="model/items",
                      editing="model/editing")

    daemon.put("room", {**ROOM, "places": {name: body("places") for name in "ab"}, "obstacles": [
        {"name": name, **body("obstacles")} for name in (None, "a", "a", None, "b")]})
    page.open(daemon.url, "start=3,3,0&goal=5,3,0")
    page.plan()
    page["#tab-edit"].click()
    for _ in range(15):
        for _ in range(8):
            random_edit()
        wanted = [key for key in items("draft") if "theirs" not in key]
        room, theirs = stored(daemon), {"name": "theirs", **body("obstacles")}
        others = [item for item in room.get("obstacles", []) if "theirs" not in str(item)]
        daemon.put("room", {**room, "obstacles": [theirs, *others]})
        assert page.save() == "All saved"
        assert [key for key in items("environment") if "theirs" not in key] == wanted
        assert theirs in stored(daemon)["obstacles"]
