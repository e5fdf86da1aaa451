"""Why, previews, and a link that solves an equality."""

import json

import numpy as np
import pytest

from explorer import Explorer, Problem, ProblemError, load
from explorer.page.link import read_link, write_link
from explorer.page.messages import Refusal, Visit
from explorer.page.respond import respond
from explorer.scene.sampling import placed, shares_of
from explorer.scene.scene import make_scene
from explorer.scene.statement import sliders_of
from tests.browser.harness import typed
from tests.page.asks import changing, opening, request

CAN = typed("min 2 pi r^2 + 2 pi r h; pi r^2 h = 355; r, h > 0")


def answer(query, message):
    return respond(message, Visit(shown=respond(opening(query))))


def highlights_of(text):
    scene = make_scene(Problem.parse(text))
    return scene, scene.conclude().highlights


@pytest.mark.parametrize(
    ("query", "request_", "star"),
    [
        ("preset=workshop", request("preview", parameters="L=13"), (5, 3)),
        ("preset=workshop", request("preview", parameters="p=10"), (0, 8)),
        ("preset=rounding", request("preview", condition=0, value=7), (4.5, 2.5)),
        (
            typed("min (x - a)^2; -5 <= x <= 5", parameters="a=1"),
            request("preview", parameters="a=2.5"),
            (2.5,),
        ),
        (
            typed("max x y z; x + y + z <= m; x, y, z >= 0", parameters="m=6"),
            request("preview", parameters="m=9"),
            (3, 3, 3),
        ),
    ],
)
def test_a_preview_has_the_new_optimum_in_the_old_window(query, request_, star):
    shown = respond(opening(query))
    preview, before = json.loads(answer(query, request_)), json.loads(shown.backdrop)[1]
    assert preview["ending"]["stars"] == [pytest.approx(star, abs=1e-5)]
    assert [preview["backdrop"][key] for key in ("window", "ticks")] == [before["window"], before["ticks"]]


def test_a_preview_of_a_name_that_is_no_parameter_is_refused():
    assert isinstance(answer("preset=workshop", request("preview", parameters="q=1")), Refusal)


@pytest.mark.parametrize("value", [40, 0.25, -3, 0, 1, 355, 6.1e-39, 2.5e20, 0.07, 1e308])
def test_a_slider_holds_its_value_with_room_to_move(value):
    [slider] = sliders_of(Problem(maximize="a x", parameters={"a": value}))
    assert np.isfinite([slider.value, slider.low, slider.high, slider.step]).all()
    assert 40 <= (slider.high - slider.low) / slider.step <= 400
    assert slider.low < value < slider.high or value == 1e308


def test_the_gradients_add_up_and_each_row_knows_its_line():
    why = json.loads(answer("preset=workshop", request("why")))
    parts = why["balance"]["parts"]
    assert [part["label"] for part in parts] == ["10 ∇(labour)", "20 ∇(wood)"]
    assert np.array([part["vector"] for part in parts]) == pytest.approx(np.array([[20, 10], [20, 20]]))
    assert why["boundaries"] == [0, 1, 2, 3]


@pytest.mark.parametrize("row", ["x >= 2", "2 <= x", "4 <= 2x"])
def test_an_arrow_is_named_rightly_whichever_way_its_row_is_written(row):
    [part] = json.loads(answer(typed(f"min 6x + y^2; {row}"), request("why")))["balance"]["parts"]
    assert part["label"] == ("3 ∇(2x)" if "2x" in row else "6 ∇(x)")


def test_an_optimal_edge_is_drawn_whole_and_only_its_own_line_binds():
    _, highlights = highlights_of("max 2x + 4y s.t. x + 2y <= 170; x + y <= 150; 3y <= 180; x, y >= 0")
    assert sorted(highlights.optimal_lines[0]) == [(50, 60), (130, 20)]
    assert highlights.binding == [True, False, False, False, False]
    assert "infinitely many" in highlights.sentence


def test_the_hatching_of_a_conflict_is_on_the_allowed_side():
    scene, highlights = highlights_of("max x s.t. x + y <= 100; x + y >= 200; 0 <= x, y <= 300")
    sums = np.array([placed(line, scene.window).sum(axis=1) for line in highlights.hatching])
    assert sum(highlights.conflicting) == 2 and len(sums) > 20
    assert ((sums[:, 1] < 100) | (sums[:, 1] > 200)).all()


@pytest.mark.parametrize("limits", [(1, 2), (100, 900)])
def test_the_lines_of_a_conflict_cross_the_picture(limits):
    scene, highlights = highlights_of(
        "max x s.t. x + y <= {}; x + y >= {}; x - y <= 1e9; x, y >= 0".format(*limits)
    )
    lines = [
        each.lines[0]
        for each, is_so in zip(scene.backdrop.boundaries, highlights.conflicting, strict=True)
        if is_so
    ]
    assert len(lines) == 2 and all(np.hypot(*np.ptp(line, axis=0)) > 0.3 for line in lines)


def test_the_way_out_stays_in_s_and_gains():
    scene, highlights = highlights_of("max 3x + 2y s.t. x - y <= 1; x, y >= 0")
    tail, head = highlights.way_out
    assert scene.run.problem.contains(*head) and scene.run.problem.f(*head) > scene.run.problem.f(*tail)


@pytest.mark.parametrize(
    "text",
    ["min 2 pi r^2 + 2 pi r h s.t. pi r^2 h = 355; r, h > 0", "min x + 4y s.t. x y = 90000; x, y > 0"],
)
def test_an_equalitys_optimum_lies_well_inside_the_picture(text):
    scene, highlights = highlights_of(text)
    assert (abs(shares_of(np.array(highlights.stars), scene.window) - 0.5) < 0.37).all()


def test_a_link_solves_an_equality_and_keeps_the_problem_as_stated():
    state = respond(changing(f"{CAN}&solve_for=h")).state
    assert (state.problem.variables, state.searched.variables) == (("h", "r"), ("r",))
    assert read_link(write_link(state), load("waves")).state == state
    rows = json.loads(answer(f"{CAN}&solve_for=h", request("why")))["tables"][0]["rows"]
    assert float(rows[0][2]) == pytest.approx(2 / 3 * 277.545 / 355, rel=1e-4)
    opened = respond(opening(f"{CAN}&solve_for=q"))
    assert "'q'" in opened.faults[0] and opened.state.solve_for is None


def test_an_explorers_parameters_work_both_ways():
    app = Explorer("workshop", parameters={"L": 12})
    app.parameters = {"p": 50}
    assert app.parameters == {"p": 50, "L": 12, "W": 8} == app.run.problem.parameters
    app._host.component._send_msg = lambda message: None
    app._host._receive("change", id="1", query="preset=workshop&parameters=W=9")
    assert app.parameters == {"p": 40, "L": 10, "W": 9}
    with pytest.raises(ProblemError, match="q"):
        app.parameters = {"q": 1}
    assert app.parameters["W"] == 9
    app.problem = "waves"
    assert app.parameters == {}
