from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Problem, load
from explorer.engine.framing import needs_fit
from explorer.page.link import KEYS, read_link, write_link
from explorer.page.respond import respond
from explorer.page.state import PageState
from explorer.problem.model import compiled
from explorer.problem.options import GivenOptions
from tests.page.asks import editing, opening

HOME = load("islands")
WORDS = st.text(st.characters(codec="utf-8"), max_size=20)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "blocks": st.integers(1, 1000),
        "stride": st.integers(1, 10**30),
        "numbering": st.sampled_from(["compact", "paper"]),
        "start": st.sampled_from(["feasible", "paper"]),
        "fit": st.booleans() | st.just(((-0.5, 1e-7), (0.0, 2e300 / 3))),
    },
)
TYPED = st.builds(
    Problem,
    minimize=st.sampled_from(["x + y", "x² − ½y", r"\frac{x}{2} \cdot y"]),
    subject_to=st.lists(st.sampled_from(["x, y >= 0", "x < 1 && y > 2\ny < 9", "x % 2 = y"]), max_size=3),
    variables=st.sampled_from([None, ["y", "x"]]),
    title=WORDS,
    description=WORDS,
    optimum=st.none() | st.floats(allow_nan=False) | st.just({"value": 0.1, "at": [1 / 3, -2]}),
)


@given(TYPED | st.sampled_from([load("rounding")]), st.sampled_from([None, True, False, ("y",)]), OPTIONS)
def test_a_link_holds_the_whole_state(problem, integer, options):
    view = {"at": "x3", "gap": True, "dark": False, "step": 2}
    state = PageState(problem, integer, GivenOptions(**options), {"blocks", "fit"} <= options.keys(), view)
    link = read_link(write_link(state), HOME)
    assert not link.faults
    assert (link.state.searched, link.state.options.given()) == (state.searched, options)
    assert (link.state.chosen, link.state.view) == (state.chosen, view)


@given(st.lists(st.tuples(st.sampled_from(KEYS) | WORDS, WORDS | st.sampled_from(["1", "x", "waves"]))))
def test_any_link_opens(pairs):
    assert read_link(urlencode(pairs), HOME).state.searched.variables


def test_a_link_of_version_1_opens_whole():
    link = read_link(
        "v=1&minimize=%28a+-+1%29%5E2+%2B+b&subject_to=0+%3C%3D+a+%3C%3D+2&subject_to=b+%3E%3D+1&variables=b%2Ca"
        "&title=Bowl&description=Round&optimum=1.0%2C1.0%2C1.0&integer_optimum=1.0&integer=b&blocks=9&stride=3"
        "&numbering=paper&start=paper&fit=1&registers=4&gap=1&dark=0&present=1&tab=race&section=rate&at=77",
        HOME,
    )
    assert not link.faults
    assert link.state.searched == Problem(
        minimize="(a - 1)^2 + b",
        subject_to=["0 <= a <= 2", "b >= 1"],
        variables=["b", "a"],
        integer=["b"],
        title="Bowl",
        description="Round",
        optimum={"value": 1, "at": [1, 1]},
        integer_optimum=1,
    )
    assert link.state.options.given() == {
        "blocks": 9,
        "stride": 3,
        "numbering": "paper",
        "start": "paper",
        "fit": True,
    }
    shown = {"registers": 4, "gap": True, "dark": False, "present": True}
    assert link.state.view == shown | {"tab": "race", "section": "rate", "at": "77"}


def test_a_link_cut_short_keeps_the_constraints_that_survived():
    link = read_link("maximize=x&subject_to=x+%3C%3D+2&subject_to=x+%3E", HOME)
    assert link.state.problem == Problem(maximize="x", subject_to="x <= 2")
    assert "left out: 'x >'" in str(link.faults[-1])
    assert link.draft["constraints"] == "x <= 2\nx >"


@pytest.mark.parametrize(
    "name", ["../presets/waves", "presets/waves.toml", "waves.toml", "lessons/1-sequence"]
)
def test_preset_is_never_a_path(name):
    link = read_link(urlencode({"preset": name, "stride": 2}), HOME)
    assert (link.state.problem, link.state.options.given(), len(link.faults)) == (HOME, {"stride": 2}, 1)


@pytest.mark.parametrize(
    ("bounds", "needed"),
    [("100 <= x <= 101", True), ("0 <= x <= 0.001", True), ("-5 <= x <= 5", False), ("x >= 100", False)],
)
def test_fit_is_needed_for_bounds_that_are_far_or_narrow(bounds, needed):
    assert needs_fit(compiled(Problem(maximize="x", subject_to=bounds))) == needed


def test_a_link_to_a_step_gets_the_steps_problem_unless_it_names_one():
    opened = respond(opening("lesson=integers&step=1&answer=1"))
    assert opened.state.searched == load("rounding").replace(integer=True)
    assert respond(opening("lesson=integers&preset=waves")).state.searched == load("waves")


def test_an_edit_drops_the_choices_that_suited_only_the_old_variables():
    edited = respond(
        editing("maximize=a&subject_to=a<=2.5&integer=y&blocks=3&stride=2")
    ).state.without_choice()
    assert (edited.searched.integer, edited.options.given()) == (True, {"stride": 2})
