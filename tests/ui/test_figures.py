import json

import numpy as np
import pytest
from bokeh.embed import json_item
from bokeh.models import Plot

import explorer
from explorer import Problem, ProblemError, load, search

pytestmark = pytest.mark.slow


def data(layout, name):
    found = layout.select_one({"name": name})
    return getattr(found, "data_source", found).data


def legend(layout):
    return [item.label.value for item in layout.select_one({"name": "convergence"}).legend[0].items]


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        *((load(name), {}) for name in ("waves", "islands", "torus", "four-factors", "circle", "bad-start")),
        (load("islands"), {"blocks": 200, "numbering": "paper", "stride": 2}),
        (load("rounding").replace(integer=True), {}),
        (Problem(minimize=lambda a: (a - 0.3) ** 2, subject_to="-1 <= a <= 1"), {}),
    ],
)
def test_plot_has_the_records_and_the_points_tried(problem, options):
    layout = explorer.plot(run := search(problem, **options))
    assert [each.name for each in layout.children] == ["lattice", "convergence"]
    assert all(isinstance(each, Plot) for each in layout.children)
    accepted = data(layout, "accepted")
    assert list(accepted["f"]) == [r.f for r in run.records]
    assert list(accepted["x1"]) == [r.x[0] for r in run.records]
    assert np.isfinite(accepted["steps"]).all() and (np.diff(accepted["steps"]) >= 0).all()
    if len(problem.variables) == 2:
        for name in ("inside", "outside"):
            points = data(layout, name)
            assert (problem.contains(points["x"], points["y"]) == (name == "inside")).all()
    assert len(data(layout, "inside")["x"]) or not run.feasible
    assert json.dumps(json_item(layout))


def test_an_equality_is_drawn_where_it_holds():
    lines = data(explorer.plot(search(Problem(maximize="x y", subject_to="x^2 + y^2 = 25"))), "constraints")
    assert np.hypot(np.concatenate(lines["xs"]), np.concatenate(lines["ys"])) == pytest.approx(5, rel=1e-3)


def test_the_supremum_is_drawn_only_where_it_was_shown():
    assert "sup f" in legend(explorer.plot(search(load("rounding"))))
    assert legend(explorer.plot(search(load("unbounded")))) == ["accepted"]


def test_anything_but_a_run_is_refused():
    with pytest.raises(ProblemError, match="takes a Run"):
        explorer.plot(load("waves"))
