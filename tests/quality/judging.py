"""Judging the daemon's answer to a query of a NAME.queries.json file."""
import json
import math

from support.oracle import Checker, turn
from support.service import plan_request


def load(queries_file):
    """Return (environment, queries)."""
    map_file = queries_file.with_name(queries_file.name.replace(".queries", ""))
    return json.loads(map_file.read_text()), json.loads(queries_file.read_text())["queries"]


def ask(daemon, query):
    return daemon.call("POST", "/plan", plan_request("map", query))


def assert_true_path(environment, query, answer):
    assert answer.status == 200, (query, answer.body)
    path = answer.json["path"]
    checker = Checker(environment, query.get("robot"), query.get("clearance", 0),
                      query.get("obstacles", ()))
    assert checker.fault(path) is None
    for asked, pose in ((query["start"], path[0]), (query["goal"], path[-1])):
        assert (pose["x"], pose["y"]) == (asked["x"], asked["y"])
        assert abs(turn(pose["theta"], asked.get("theta", pose["theta"]))) < 1e-12
    # A driven step that is shorter than the oracle's slack may count in either direction.
    tolerance = 10 * checker.slack if checker.arcs else 1e-9
    for key, value in checker.totals(query, path).items():
        assert math.isclose(answer.json[key], value, rel_tol=1e-9, abs_tol=tolerance), key


def judge(daemon, environment, queries):
    """Assert that each answer is the one that its query notes. Return the answers."""
    daemon.put("map", environment)
    answers = [ask(daemon, query) for query in queries]
    for query, answer in zip(queries, answers):
        if "expect" in query:
            assert (answer.status, answer.json.get("code")) == (422, query["expect"]), query
            continue
        assert_true_path(environment, query, answer)
        if "slack" in query:
            assert answer.json["cost"] <= query["known_cost"] * query["slack"] + 1e-6, query
    return [answer.json for answer in answers]
