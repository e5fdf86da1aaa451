import json
from pathlib import Path

import pytest

from explorer import Problem, search

RUNS = json.loads((Path(__file__).parents[1] / "cases" / "runs.json").read_text("utf-8"))


@pytest.mark.parametrize("case", RUNS, ids=lambda case: case["name"])
def test_run_matches_exact_rational_arithmetic(case):
    run = search(Problem(**case["problem"]), **case["options"])
    assert run.steps == case["steps"]
    assert [(r.k, r.block, list(r.x)) for r in run.records] == [
        (r["k"], r["block"], r["x"]) for r in case["records"]
    ]
    assert [r.f for r in run.records] == pytest.approx([r["f"] for r in case["records"]], abs=1e-12)
    assert [r.j for r in run.records] == list(range(len(case["records"])))
