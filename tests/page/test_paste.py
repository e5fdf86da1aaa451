"""What the page is told of pasted text and of warnings."""

import json
from urllib.parse import urlencode

import pytest

from explorer.page.messages import Visit
from explorer.page.respond import respond
from tests.page.asks import editing, opening, pasting

pytestmark = pytest.mark.filterwarnings("error::explorer.ProblemWarning")


def state(message):
    return json.loads(respond(message).json())[0]["state"]


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("max(x, y) + 1", "objective"),
        ("x_max <= 3", "constraints"),
        ("x +", "objective"),
        ("a, b", "variables"),
    ],
)
def test_part_of_a_problem_is_left_to_its_field(text, field):
    assert respond(pasting(text, field)) == "null"


def test_a_paste_has_each_warning_once_with_those_of_the_reading():
    found = state(pasting("max 6x - x2 s.t. 0 <= x <= 5 (x must be even)", "variables"))["warnings"]
    assert [each["message"].split("'")[1] for each in found] == ["(x must be even)", "x2"]
    assert found[1]["fix"]["text"]["objective"] == "6x - x^2"


def test_a_link_keeps_its_warning_when_e_is_a_variable():
    pasted = state(pasting("max 4c + 3e s.t. c + e <= 6 - crates, c, e >= 0", "objective"))
    assert pasted["warnings"][0]["fix"]["label"] == "Delete crates"
    assert state(opening(pasted["query"]))["warnings"] == pasted["warnings"]


def test_warnings_that_one_fix_ends_are_shown_as_one():
    assert (
        len(state(opening(urlencode({"maximize": "x2 + y2", "subject_to": "x + y <= 1"})))["warnings"]) == 1
    )


def test_a_typed_domain_outranks_the_toggle():
    query = {"maximize": "x + y", "subject_to": "0 <= x, y <= 2; x integer", "integer": 0}
    assert respond(editing(urlencode(query))).state.searched.integer == ("x",)


def edit(text, visit=None, **more):
    query = {
        text["sense"]: text["objective"],
        "subject_to": text["constraints"],
        "variables": text["variables"],
    }
    return json.loads(respond(editing(urlencode(query | more)), visit).json())[0]["state"]


def mended(found, label):
    return edit(next(each["fix"]["text"] for each in found["warnings"] if each["fix"]["label"] == label))


def test_left_out_words_stand_beside_the_optimum_until_they_are_dismissed():
    pasted = state(pasting("Minimize x^2 + y^2 over the shaded region", "objective"))
    assert pasted["caveats"] == ["This leaves out “over the shaded region”."]
    assert state(opening(pasted["query"] + "&integer=1"))["caveats"] == pasted["caveats"]
    assert edit(pasted["editor"]["text"])["caveats"] == pasted["caveats"]
    assert mended(pasted, "It does not matter")["caveats"] == []


def test_one_click_gives_the_other_sense():
    pasted = state(pasting("Find the maximum and minimum of x + y on the unit disc", "objective"))
    assert mended(pasted, "Find the minimum")["query"].startswith("v=1&minimize=x+%2B+y&")


def test_one_click_adds_the_signs_and_keeps_names_and_parameters():
    pasted = state(pasting("min 2x + 3y s.t. need: x + y >= m, m = 4", "objective"))
    assert pasted["caveats"] == ["With x, y ≥ 0, the true minimum is 8, at x = 4, y = 0."]
    signed = mended(pasted, "Add x, y >= 0")
    assert (signed["editor"]["text"]["constraints"], signed["caveats"]) == (
        "need: x + y >= m\nx, y >= 0\nm = 4",
        [],
    )


def test_a_released_link_keeps_its_constraint_and_one_click_makes_it_a_parameter():
    opened = state(opening(urlencode({"maximize": "a x", "subject_to": "0 <= x <= 1; a = 3"})))
    assert "parameters" not in opened["query"]
    assert mended(opened, "Make a a parameter")["query"].endswith("&parameters=a%3D3")


def test_one_click_gives_values_to_the_names_that_a_head_leaves_out():
    pasted = state(pasting(r"\max_{x} p x s.t. 0 <= x <= m", "objective"))
    assert mended(pasted, "Set m = 1, p = 1")["query"].endswith("&parameters=m%3D1%2Cp%3D1")


@pytest.mark.parametrize("variables", ["", "x"])
def test_the_editors_lines_outrank_the_values_in_the_address(variables):
    text = {
        "sense": "maximize",
        "objective": "px",
        "constraints": "0 <= x <= 1\np = 2",
        "variables": variables,
    }
    assert edit(text, parameters="p=9")["query"].endswith("&parameters=p%3D2")


def test_a_parameter_stays_one_through_an_edit():
    shown = respond(opening("maximize=x*y&subject_to=0<=x<=1&parameters=y=2"))
    text = json.loads(shown.json())[0]["state"]["editor"]["text"]
    assert edit(text, Visit(shown=shown))["query"].endswith("&parameters=y%3D2")


def test_a_statement_in_another_language_is_taken_whole():
    assert (
        state(pasting("最大化 x + y 满足 0 ≤ x, y ≤ 1", "constraints"))["editor"]["text"]["objective"]
        == "x + y"
    )
