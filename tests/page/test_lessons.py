"""The built-in course against the engine, and the reading of a teacher's own lesson file."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby, pairwise, product
from math import ceil, floor, sqrt
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.compare.ranking import ranking
from explorer.compare.rate import measure_rate
from explorer.engine import literal
from explorer.engine.numbering import Numbering
from explorer.engine.search import Search
from explorer.page import link, scorecard
from explorer.page.lessons import CUE_KEYS, WORDS, course, read_lesson
from explorer.problem import presets
from explorer.problem.model import compiled
from explorer.scene.race import RaceScene

MANUAL = Path(__file__).parents[2] / "docs" / "teaching.md"
HOME = presets.preset(presets.DEFAULT)
STEPS = {f"{lesson.name}-{n}": step for lesson in course() for n, step in enumerate(lesson.steps, 1)}

SMALL = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
NUMBER = re.compile(
    rf"""(?<!P_)[−-]?\d+(?:[.,/]\d+)* | (?<=P_)\d+(?!k) | [⁻⁰¹²³⁴-⁹₀-₉¼-¾⅐-⅞]+
    | \b(?:{"|".join(SMALL)}|eleven|twelve|\w+teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty
    |hundred|thousand|\w+illion|dozen|none|single|once|twice|thrice|doubl\w+|tripl\w+|half|halve[sd]?|\w+fold
    |quarter|first|second|third|fifth|eighth|ninth|twelfth)(?:th)?s?\b""",
    re.VERBOSE | re.IGNORECASE,
)


def count(n):
    return f"{n:,}"


def exact(*x):
    """A lattice point as the lessons write it."""
    parts = [str(Fraction(each).limit_denominator(1000)).replace("-", "−") for each in x]
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


def raised(n):
    return str(n).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


@cache
def points(dimensions, block, paper=False):
    """A block's members, from the word-for-word algorithm."""
    earlier = sum(1 for _ in literal.sequence(dimensions, block - 1, paper))
    return list(literal.sequence(dimensions, block, paper))[earlier:]


class Picture:
    """What the page shows for a cue: the run, and how far it has got."""

    def __init__(self, cue):
        opened = link.read_link(cue.query, HOME)
        self.view, self.problem, self.options = (
            cue.view,
            opened.state.searched,
            opened.state.options.given(),
        )
        self.dimensions, self.play = len(self.problem.variables), cue.play

    def search(self, **changes):
        return explorer.search(self.problem, **{**self.options, **changes})

    def steps(self, blocks):
        return Numbering(self.dimensions).steps(blocks)

    @cached_property
    def run(self):
        return self.search()

    @property
    def optimum(self):
        return compiled(self.problem).stated_optimum

    @cached_property
    def records(self):
        """Those accepted by the cue's position."""
        kind, digits = re.fullmatch(r"(\D*)(\d*)", self.view["at"]).groups()
        field = {"x": "j", "block": "block", "": "k"}.get(kind)
        return [each for each in self.run.records if not field or getattr(each, field) <= int(digits)]

    @property
    def best(self):
        return self.records[-1]

    @property
    def block(self):
        """The block at whose end the cue stands."""
        return self.run.blocks if self.view["at"] == "end" else int(self.view["at"].removeprefix("block"))


class Words:
    """A step's words. Each phrase that a check vouches for is struck out, and no number may be left."""

    def __init__(self, step):
        self.text = "\n".join(getattr(step, word) for word in WORDS)
        self.struck = set()

    def says(self, phrase, provided=True):
        assert provided, f"It is not true that {phrase!r}"
        places = (set(range(*found.span())) for found in re.finditer(re.escape(phrase), self.text))
        place = next((each for each in places if not each <= self.struck), None)
        assert place, f"The step should say {phrase!r}"
        self.struck |= place

    def unchecked(self):
        return [found[0] for found in NUMBER.finditer(self.text) if set(range(*found.span())) - self.struck]


CHECKS = {}


def checks(name):
    """Register what a step must say, given the pictures before and after its answer."""
    return lambda check: CHECKS.setdefault(name, check)


@checks("sequence-1")
def _(says, before, after):
    rows = {N: np.ravel(points(before.dimensions, N)) for N in range(1, 9)}
    says("block N has width N", all(np.ptp(row) == N for N, row in rows.items()))
    says("spacing 1/N", all(np.allclose(np.diff(row), 1 / N) for N, row in rows.items()))
    says(f"Block 1 has {len(rows[1])} points and block {before.block} has {len(rows[before.block])}.")
    row = rows[after.block]
    says(f"How many has block {after.block}?")
    says(f"{len(row)} points, from {exact(row[0])} to {exact(row[-1])}.")
    says("block N has N² + 1", all(len(row) == N**2 + 1 for N, row in rows.items()))


@checks("sequence-2")
def _(says, before, after):
    ((low, high),) = compiled(before.problem).bounds.stated
    says(f"from {exact(low)} to {exact(high)}.")
    block = next(N for N in range(1, 20) if points(1, N)[0] <= (low,) and points(1, N)[-1] >= (high,))
    says("the first to span S", before.block < block == after.block)
    (left,), (right,) = points(1, block)[:2]
    says(f"Block {block}, with spacing {exact(right - left)}.")
    misses = [min(abs(x - target) for (x,) in points(1, 70)) for target in (-30.1, np.pi, sqrt(2))]
    says("the list is dense", max(misses) <= 1 / 140)


@checks("sequence-3")
def _(says, before, after):
    D = before.dimensions
    says(f"With {SMALL[D]} variables")
    says(f"block {before.block} has {count(len(points(D, before.block)))}.")
    says(f"has block {after.block}?")
    says(f"{len(points(1, after.block))}{raised(D)} = {count(len(points(D, after.block)))}.")


@checks("accepting-1")
def _(says, before, after):
    k = int(after.view["at"])
    x = list(literal.sequence(1, 3))[k]
    says(f"The best so far has f = {before.best.f:.3g}.")
    says(f"The next point is x = {exact(*x)},", k == int(before.view["at"]) + 1)
    says(f"f = {before.problem.f(*x):.3g}.", before.problem.f(*x) > before.best.f)
    says("No. It lies between the intervals", not after.problem.contains(*x) and after.best == before.best)


@checks("accepting-2")
def _(says, before, after):
    says("f(x_j) never falls", all(a.f < b.f for a, b in pairwise(after.records)))
    early = before.steps(before.block)
    says(f"The first {before.block} blocks, {early} steps, accepted {len(before.records)} points.")
    says(f"Blocks {before.block + 1} to {after.block} take {count(after.run.steps - early)} steps.")
    says(f"Only {len(after.records) - len(before.records)}.")
    first, last = (each.optimum.value - each.best.f for each in (before, after))
    says(f"from {first:.2g} down to {last:.1g}.", after.view["gap"])
    says("it tends to 0", 0 < after.optimum.value - longer(after, 100).best.f < last / 10)


@checks("accepting-3")
def _(says, before, after):
    says("The pink patch is where", before.view["cover"] and after.view["cover"])
    says(f"after {count(after.run.blocks)} blocks?")
    gap, exponent = f"{after.optimum.value - after.run.best.f:.0e}".split("e-")
    says(f"About {gap} × 10⁻{raised(exponent)}.")
    steps, exponent = f"{after.run.steps:.0e}".split("e+")
    says(f"takes {steps} × 10{raised(exponent)} steps")
    says(f"only {len(after.run.records)} points.")


@checks("assumptions-1")
def _(says, before, after):
    f, summit = before.problem.f, sqrt(2)
    says("at its summit, x = √2", f(summit) == before.optimum.value > max(map(f, np.linspace(-1, 3, 999))))
    slopes = [(f(summit) - f(summit + side * h)) / h for h in (1e-4, 1e-8, 1e-12) for side in (-1, 1)]
    says(
        "grows without limit",
        all(steep > 50 * slope > 0 for slope, steep in zip(slopes, slopes[2:], strict=False)),
    )
    says("Yes.", before.best.f < after.best.f < longer(after, 100).best.f)
    (x,) = after.best.x
    says(f"Block {after.best.block} finds {exact(x)}, within {ceil(1000 * abs(x - summit)) / 1000} of √2.")


@checks("assumptions-2")
def _(says, before, after):
    f, (x,), (far,) = before.problem.f, before.best.x, after.best.x
    says("not concave", f((x + far) / 2) < min(f(x), f(far)))
    top = max(np.linspace(x - 1, x + 1, 201), key=f)
    says(f"x = {exact(x)}, is near the top of a crest", abs(top - x) < 0.1)
    says("No.", all(a.f < b.f for a, b in pairwise(after.records)))
    says(
        f"Block {after.best.block} finds the highest crest, at x = {exact(far)}.",
        abs(far - after.optimum.at[0]) < 0.1,
    )


@checks("assumptions-3")
def _(says, before, after):
    wall = product([0.5], np.linspace(-2, 2, 21), np.linspace(-2, 2, 21))
    says("not even connected", not any(before.problem.contains(*x) for x in wall))
    says("Every point accepted so far is on the planet", all(each.x[0] < 0.5 for each in before.records))
    says("The maximum is on the moon", before.optimum.at[0] > 0.5)
    members = enumerate(literal.sequence(3, 3))
    arrival = next(k for k, x in members if x[0] > 0.5 and before.problem.contains(*x))
    says(f"gets there at k = {arrival},")
    says(f"a point there is accepted at k = {after.best.k}.", after.best.x[0] > 0.5)


@checks("integers-1")
def _(says, before, after):
    problem, x = before.problem, before.best.x
    says(f"f = {problem.maximize} has")
    says(f"its maximum, {before.best.f:g}, at {exact(*x)}.", before.best.f == before.optimum.value)
    says(f"At {exact(*after.best.x)}, with f = {after.best.f:g}.", after.run.proven_optimal)
    nearest = tuple(map(round, x))
    says(f"The nearest point, {exact(*nearest)}, is outside S", not problem.contains(*nearest))
    roundings = product(*((floor(each), ceil(each)) for each in x))
    value, best = max((problem.f(*each), each) for each in roundings if problem.contains(*each))
    says(f"the best rounding, {exact(*best)}, gives only {value:g}.", value < after.best.f)


@checks("integers-2")
def _(says, before, after):
    best = before.best
    says(f"Block {best.block} has just found {exact(*best.x)}, with f = {best.f:g}.")
    says("Yes.", after.run.proven_optimal)
    says(f"By the end of block {after.block} it", not longer(after, after.block - 1).proven_optimal)
    says("none is better", after.best == best)


@checks("acceleration-1")
def _(says, before, after):
    says(f"{1 - after.run.steps / before.run.steps:.0%} fewer steps")
    says("only the points with even k", all(each.k % 2 == 0 for each in after.records))
    says(f"{before.block} blocks take {count(before.run.steps)} steps and reach f = {before.best.f:.4g}.")
    says(f"they take {count(after.run.steps)} steps")
    says(f"No: f = {after.best.f:.4g}.", after.best.f < before.best.f)
    members = [before.problem.contains(*x) for x in points(2, before.block)]
    says("Half the steps try half the points", round(sum(members[::2]) / sum(members), 1) == 0.5)
    says("the best point had an odd k", before.best.k % 2)


@checks("acceleration-2")
def _(says, before, after):
    D, block = before.dimensions, before.block
    repeats = Numbering(D, "paper").size(block) // len(points(D, block))
    says(f"each point of block {block} comes {count(repeats)} times")
    says("in a row", len(list(groupby(points(D, 3, paper=True)))) == len(points(D, 3)))
    lossy = max(N for N in range(1, block + 1) if not after.run.numbering.tries_every_point(N))
    says(f"After block {lossy}, only repeats.")
    says(f"from {count(before.run.steps)} to {count(after.run.steps)},")
    says("the best point is the same", after.best.x == before.best.x)
    says(f"Without repeats, {count(before.steps(block))} would do.")


@checks("acceleration-3")
def _(says, before, after):
    says("the list without repeats", before.run.options.numbering == "compact")
    members = enumerate(points(2, before.block), before.steps(before.block - 1))
    whole = [k for k, x in members if before.problem.contains(*x)]
    says(
        f"Block {before.block} has {len(whole)} integer points in S, and the best has f = {before.best.f:g}."
    )
    says("None: each has an odd k.", all(k % 2 for k in whole))
    gain = longer(after, 12).records[len(after.records)]
    says(f"The best f is still {after.best.f:g}, and stays so until block {gain.block}.")


@checks("registers-1")
def _(says, before, after):
    def accepted(T):
        return list(Search(before.problem, tile=T, blocks=4).finish().records)

    T = after.view["registers"]
    says("T points at once", before.view["registers"] == 1)
    says(f"With T = {T},")
    says(f"No. The {T} results", accepted(T) == accepted(1))
    says("for any T", accepted(7) == accepted(1000) == accepted(1))


@checks("registers-2")
def _(says, before, after):
    turns, T = before.steps(before.block), after.view["registers"]
    says(f"With {SMALL[before.dimensions]} variables")
    says("a single register", before.view["registers"] == 1)
    says(f"{before.block} blocks in {count(turns)} turns")
    says(f"do {T} registers")
    says(f"{after.block} blocks.", after.steps(after.block) <= T * turns < after.steps(after.block + 1))
    says(f"from 1/{before.block} to 1/{after.block}, for {T} times")


@checks("failures-1")
def _(says, before, after):
    on, off = ([(r * np.cos(t), r * np.sin(t)) for t in range(7)] for r in (sqrt(3), sqrt(3) + 1e-6))
    inside = before.problem.contains
    says("x² + y² = 3 has no interior", all(inside(*x) for x in on) and not any(inside(*x) for x in off))
    says(f"will {after.block} blocks accept")
    says("None.", not after.records)
    # a² + b² = 3c² forces a, b and c to be even, so it has no solution in lowest terms.
    solutions = [(a, b, c) for a, b, c in product(range(4), repeat=3) if (a * a + b * b - 3 * c * c) % 4 == 0]
    says("has no rational point", all(n % 2 == 0 for each in solutions for n in each))
    says("More blocks will not help", not longer(after, 60).records)


@checks("failures-2")
def _(says, before, after):
    f, near = before.problem.f, sqrt(2) + 1e-9
    says("This f is −x²,", all(f(x) == pytest.approx(-x * x) for x in (-2, 0.3, near)))
    says(f"jumps to {f(sqrt(2)):g} at x = √2.")
    says("as close as you like to √2.", min(abs(x - sqrt(2)) for (x,) in points(1, 70)) < 1e-4)
    says(
        f"At {exact(after.best.f)}, below the supremum of {after.optimum.value:g}.", before.best != after.best
    )
    says("no point of the list equals √2", longer(after, 500).best == after.best)


@checks("failures-3")
def _(says, before, after):
    top, inside = before.optimum.value, before.problem.contains
    says(
        f"Maximise x where x < {top:g}.",
        before.problem.f(0.3) == 0.3 and inside(top - 1e-9) and not inside(top),
    )
    says(f"No. Block {after.best.block} reaches {exact(*after.best.x)},")
    says(
        "some later block always does better",
        after.best.f < longer(after, 50).best.f < longer(after, 100).best.f < top,
    )


@checks("failures-4")
def _(says, before, after):
    start = before.best
    says(f"P_{start.k} = {exact(*start.x)} as its first best point", start.j == 0)
    says("Here it is not", not before.problem.contains(*start.x))
    says(f"The maximum is −{-before.optimum.value:g}.")
    says(
        f"Never. Nothing in S beats f = {exact(start.f)},",
        after.best == start and start.f > after.optimum.value,
    )
    says("the first point in S mends it", after.search(start="feasible").best.f == after.optimum.value)


def earnings(picture, **changes):
    return explorer.solve(picture.problem.replace(parameters=changes)).value


@checks("prices-1")
def _(says, before, after):
    given, best = before.problem.parameters, earnings(before)
    says(f"L = {given['L']:g} hours of labour and W = {given['W']:g} planks")
    says(
        f"it earns {best:,.0f}, and uses all of both",
        np.dot([[2, 1], [1, 1]], before.optimum.at).tolist() == [10, 8],
    )
    labour, wood = (earnings(before, **{name: given[name] + 1}) - best for name in "LW")
    says("one more hour")
    says(f"{labour:g}, which is the price of labour", after.view["why"])
    says(f"is {labour:g} times that of labour, plus {wood:g} times that of wood")


@checks("prices-2")
def _(says, before, after):
    hours, more = (each.problem.parameters["L"] for each in (before, after))
    best, price = earnings(before), (earnings(before) - earnings(before, L=10)) / (hours - 10)
    says(f"With L = {hours:g} the best is {best:,.0f}")
    says(f"each of the {hours - 10:g} new hours has added {price:g}.")
    says(f"Does L = {more:g} give {best + price * (more - hours):,.0f}?")
    says(f"No: {earnings(after):,.0f}.")
    end = hours + (earnings(after) - best) / price
    says(
        f"At L = {end:g} every plank", explorer.solve(before.problem.replace(parameters={"L": end})).x[1] == 0
    )
    says(f"its price is {earnings(after, L=more + 1) - earnings(after):g}.")


@checks("race-1")
def _(says, before, after):
    criteria = scorecard.CRITERIA
    says(f"{scorecard.ALGORITHMS} published algorithms on {len(criteria)} criteria")
    says(f"The best of the others gets {scorecard.CLAIMED_BEST}.")
    says(f"{scorecard.CLAIMED_SCORE} out of {len(criteria)},", after.view["section"] == "scorecard")
    (blank,) = (each.name for each in criteria if each.published is None)
    says("lacking only a rate of convergence", "rate" in blank)


@checks("race-2")
def _(says, before, after):
    rate = rate_of(after)
    blocks = np.arange(1, after.block + 1)
    says("at most a constant over N", np.allclose(rate.bounds * blocks, rate.bounds[0]))
    says("the slope of f is bounded", rate.holds[-1] and all(rate.gaps <= rate.bounds))
    says(f"These {before.block} blocks take {count(before.run.steps)} steps.")
    says("three digits", after.view["section"] == "rate")
    needed = before.block * 10**3
    steps = before.steps(needed)
    mantissa, power = f"{steps:.1e}".split("e+")
    says(f"{count(needed)} blocks, which take {mantissa} × 10{raised(power)} steps.")
    says("P_2k halves that", Numbering(before.dimensions, stride=2).steps(needed) == (steps + 1) // 2)


@checks("race-3")
def _(says, before, after):
    race = race_of(after)
    says(f"each get {count(race.budget)} evaluations", after.view["section"] == "race")
    says(f"that scored {scorecard.CLAIMED_SCORE} finish")
    says("Watch the gradient", after.play and ranking(race)[0].name == "SLSQP gradient")
    says("the simplex crawl after it", ranking(race)[1].name == "Nelder-Mead")
    says("done within 100 evaluations", race.evaluations_to("SLSQP gradient", race.resolution) <= 100)


@checks("race-4")
def _(says, before, after):
    race = race_of(after)
    says("the best point is on the small island", race["DIRECT"].best.x[0] > 1.2)
    says("No.", after.play and [row.name for row in ranking(race) if row.quickest] == ["DIRECT"])
    run = RaceScene(race).runs["SLSQP gradient"]
    says("again and again", sum(start < run.evaluations_to(4) for start in run.starts) > 2)


@checks("race-5")
def _(says, before, after):
    race = race_of(after)
    says("The winner ends over 100,000 times closer", race.gap("Wolfe") > 100_000 * race.resolution)
    says("Ask for the race", not after.play and race.gap(ranking(race)[0].name) <= race.resolution)


@cache
def longer(picture, blocks):
    return picture.search(blocks=blocks)


@cache
def rate_of(picture):
    return measure_rate(picture.problem, picture.run.options)


@cache
def race_of(picture):
    return explorer.race(picture.problem)


@cache
def pictures(name):
    return Picture(STEPS[name].before), Picture(STEPS[name].after)


def verify(name, step):
    words = Words(step)
    CHECKS[name](words.says, *pictures(name))
    assert not words.unchecked(), "These numbers have no check"


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(STEPS.keys() | CHECKS.keys()))
def test_a_step_says_what_the_engine_finds_and_holds_no_other_number(name):
    verify(name, STEPS[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", STEPS)
def test_changing_any_number_in_a_step_is_caught(name):
    step = STEPS[name]
    verify(name, step)
    for word in WORDS:
        text = getattr(step, word)
        for found in NUMBER.finditer(text):
            for other in ("77", found[0] + "7") if found[0].isdecimal() else ("77",):
                with pytest.raises(AssertionError):
                    verify(name, replace(step, **{word: text[: found.start()] + other + text[found.end() :]}))


@pytest.mark.parametrize(
    "extra", ["3", "−0.5", "Twelve", "forty", "a millionth", "twice", "N⁴", "x_3", "P_4", "½"]
)
@pytest.mark.parametrize("word", WORDS)
def test_adding_a_number_to_a_step_is_caught(word, extra):
    step = STEPS["sequence-1"]
    with pytest.raises(AssertionError, match="no check"):
        verify("sequence-1", replace(step, **{word: f"{getattr(step, word)} Then {extra}."}))


def test_lesson_titles_fit_the_menu_and_state_no_number():
    assert [each.title for each in course() if len(each.title) > 22 or NUMBER.search(each.title)] == []


@pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)
def test_a_step_asks_changes_the_picture_and_fits_the_panel(step):
    assert step.before != step.after
    assert "section" not in step.before.view
    for word, most in {"title": 24, "say": 170, "ask": 90, "answer": 190}.items():
        assert 0 < len(getattr(step, word)) <= most, word


@pytest.mark.parametrize("name", STEPS)
def test_a_steps_links_open_without_faults_at_a_position_that_its_run_has(name):
    lesson, number = name.rsplit("-", 1)
    for cue, picture in zip((STEPS[name].before, STEPS[name].after), pictures(name), strict=True):
        opened = link.read_link(f"{cue.query}&lesson={lesson}&step={number}", HOME)
        assert (opened.faults, opened.explicit) == ([], True)
        assert opened.state.view == {"lesson": lesson, "step": int(number)}
        kind, digits = re.fullmatch(r"(\D*)(\d*)", cue.view["at"]).groups()
        run = picture.run
        assert (
            kind == "end"
            or int(digits) < {"x": len(run.records), "block": run.blocks + 1, "": run.steps}[kind]
        )


def test_the_manual_lists_the_course_and_every_key():
    manual = MANUAL.read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([^|]+) \| `([a-z]+)` \| (\d+) \|", manual, re.MULTILINE)
    assert rows == [(each.title, each.name, str(len(each.steps))) for each in course()]
    links, format_ = (
        manual.split(f"## {part}\n")[1].split("\n## ")[0] for part in ("Links", "Your own lesson")
    )
    assert [key for key in link.KEYS if f"`{key}`" not in links] == []
    assert [key for key in (*WORDS, *CUE_KEYS, "then") if f"`{key}`" not in format_] == []
    (example,) = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    assert len(read_lesson(example.encode(), "example.toml").steps) == example.count("[[step]]")
