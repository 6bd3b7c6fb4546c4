"""The paper's maps and other published ones, against the best costs known."""
from statistics import mean

import pytest

from quality.judging import judge, load
from support.service import ROOT

pytestmark = pytest.mark.shared
MAPS = ROOT.parent / "shared/maps"
OTHERS = [file for folder in ("paper", "polygons")
          for file in sorted((MAPS / folder).glob("*.queries.json"))
          if not file.match("*-[0-9].queries.json")]


@pytest.mark.parametrize("family, best_peer", (("simple", 38.37), ("hard", 37.51)))
def test_mean_length_beats_the_sampling_planners(daemon, family, best_peer):
    lengths = []
    for i in range(10):
        environment, queries = load(MAPS / f"paper/{family}-{i}.queries.json")
        lengths.append(judge(daemon, environment, queries)[0]["length"])
    assert mean(lengths) <= best_peer


@pytest.mark.parametrize("case", OTHERS, ids=lambda file: file.name.split(".")[0])
def test_published_queries(daemon, case):
    environment, queries = load(case)
    judge(daemon, environment, queries[:12])
