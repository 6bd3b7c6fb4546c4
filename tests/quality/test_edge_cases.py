"""Problems on which the paper's method, or a careless program, goes wrong."""
import pytest

from quality.judging import ask, assert_true_path, judge, load
from quality.moving import moved, resized_robots
from support.service import ROOT

CASES = sorted((ROOT / "tests/data/edge-cases").glob("*.queries.json"))
each_case = pytest.mark.parametrize("case", CASES, ids=lambda file: file.name.split(".")[0])


@each_case
def test_as_given_turned_scaled_and_shifted(daemon, case):
    environment, queries = load(case)
    judge(daemon, environment, queries)
    judge(daemon, *moved(environment, queries, angle=0.4, shift=(-4321.5, 98765.25)))
    judge(daemon, *moved(environment, queries, angle=-2.03, scale=1000))
    judge(daemon, *moved(environment, queries, angle=1.1, scale=0.01))


@each_case
def test_other_robot_sizes_get_true_paths_or_refusals(daemon, case):
    environment, queries = load(case)
    for scale in (0.7, 1.05):
        resized = {**environment, "robots": resized_robots(environment, scale)}
        daemon.put("map", resized)
        for query in queries:
            answer = ask(daemon, {**query, "max_resolution": 72})
            if answer.status != 422 or (scale < 1 and "expect" not in query):
                assert_true_path(resized, query, answer)


def test_units_and_offset_leave_the_cost_alone(daemon):
    """Rounding may choose the other of two mirrored routes, which refines a hair differently."""
    environment, queries = load(ROOT / "tests/data/edge-cases/thin-wall.queries.json")
    costs = [answer["cost"] for answer in judge(daemon, environment, queries)]
    for scale, shift in ((1, (691234.5, 5334567.25)), (1000, (0, 0)), (1 / 0.3048, (-50, 7))):
        answers = judge(daemon, *moved(environment, queries, scale=scale, shift=shift))
        assert [answer["cost"] / scale for answer in answers] == pytest.approx(costs, rel=5e-4)
