"""What is ambiguous, damaged or too large is refused with advice, and nothing else goes wrong."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Problem
from explorer.problem import limits
from explorer.problem.mathml import to_mathml
from explorer.problem.reading import FormulaError, read
from explorer.problem.text import to_text


def refusal(objective, constraints=()):
    with pytest.raises(FormulaError) as caught:
        read(objective, constraints)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "one", "other"),
    [
        ("1/xy", "(1/x)*y", "1/(x*y)"),
        ("x/2(y + 1)", "(x/2)*(y + 1)", "x/(2*(y + 1))"),
        ("e^xy", "e^(x*y)", "e^x*y"),
        ("2^3x", "2^(3*x)", "2^3*x"),
        ("x^1/2", "x^(1/2)", "(x^1)/2"),
        ("x^-1/2", "x^(-1/2)", "(x^(-1))/2"),
        ("sin x/2", "sin(x/2)", "sin(x)/2"),
        ("sin 2*x", "sin(2*x)", "sin(2)*x"),
        ("sin x y", "sin(x*y)", "sin(x)*y"),
        ("ln2 x", "ln(2*x)", "log(2)*x"),
        ("√2x", "sqrt(2*x)", "sqrt(2)*x"),
        ("cosh⁻¹x", "acosh(x)", "1/cosh(x)"),
        ("log2x", "log2(x)", "log(2x)"),
        ("lg x", "log10(x)", "log2(x)"),
        ("2½x", "(2 + 1/2)", "2*(1/2)"),
        ("1,000x", "1.000", "1000"),
        ("max(x, 2,5)", "2.5", "space"),
        ("(x + 1)2", "(x + 1)*2", "(x + 1)^2"),
        ("1.5 x 10^3", "x*10", "x^10"),
        ("e⁻ˣ²", "x^2", "2*x"),
        ("|2|x| - 1|", "abs(a)*b*abs(c)", "abs(a*abs(b)*c)"),
        ("5% + x", "0.05", "mod("),
        ("x(1) + x(2)", "x_2", "2*x"),
        ("a + b + c + d + e", "Declare", "exp(1)"),
        ("x^2 + y^2    (3)", "Delete", "*"),
        ("heaviside(x)", "x < 0", "x <= 0"),
        ("sinn x", "sin(", "sinn*"),
    ],
)
def test_an_ambiguous_objective_is_offered_both_readings(text, one, other):
    advice = refusal(text).splitlines()[0]
    assert one in advice
    assert other in advice


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("x >= 0 y >= 0", "another comparison"),
        ("x>0andy>0", "type the space"),
        ("0 <= x >= 1", "one way"),
        ("-r <= x, y <= r", "two ways"),
        ("5 <= x, y <= 1", "two ways"),
        ("x, y <= a, b", "item by item"),
        ("x and y >= 0", "not a condition"),
        ("x + (y < 1) > 0", "if("),
        ("x in [0, 1, 2]", "{0, 1, 2}"),
        ("x + y in {0, 1}", "Write the cases out"),
        ("x in {0, y}", "Write the cases out"),
        ("(x, y, z) in [0, 1]^2", "for 2 variables, not 3"),
        ("(x, y) in [0, 1]^n", "number of variables"),
        ("x, y not in [0, 1]", "one value"),
        ("(x, y) != 0", "A comma only"),
        ("x < 0 ∪ x > 1", "Join conditions with or"),
        ("x > 0 => y > 0", "implies"),
        ("x = 1 => y = 2", "implies"),
        ("x<=1,2y<=3", "1.2"),
        ("x + y <= 6   (2)", "label"),
        ("x + y <= 40 (labour hours)", "label"),
        ("(2) x + y <= 6", "label"),
        ("2. x + y <= 6", "label"),
        ("x in S", "interval"),
        ("x > inf", "open end"),
        ("g(x) <= 0", "not a known function"),
        (r"\frac{d}{dx} x^2 = 0", "Derivatives"),
    ],
)
def test_a_doubtful_constraint_is_refused(text, says):
    assert says in refusal("x", [text])


def test_the_name_of_the_objective_is_not_a_free_variable():
    assert "names the objective" in refusal("z = x + y", ["z <= 5"])


@pytest.mark.parametrize(
    "command",
    ["times", "frac", "beta", "right", "neq", "ne", "tan", "theta", "alpha", "varphi", "rho", "nu", "text"],
)
def test_an_eaten_backslash_is_named(command):
    eaten = f"x \\{command} y < 1".encode().decode("unicode_escape")
    assert f"backslash of \\{command} was eaten" in refusal("x", [eaten])


def test_the_caret_stands_under_the_place_in_the_text_as_typed():
    _, line, caret = refusal("x", ["x ≤ 1\n½y² + 𝑥 ? 2\ny ≥ 0"]).splitlines()
    assert line.strip() == "½y² + 𝑥 ? 2"
    assert line[caret.index("^")] == "?"


def test_a_long_line_is_trimmed_around_the_place():
    _, line, caret = refusal("x + " * 500 + "?" + " + x" * 500).splitlines()
    assert len(line) < 80
    assert line[caret.index("^")] == "?"


@pytest.mark.parametrize(
    ("objective", "constraints", "limit"),
    [
        ("x" + " " * limits.FORMULA_LENGTH, [], limits.FORMULA_LENGTH),
        ("x", ["x < 1" + " " * 9000] * 4, limits.PROBLEM_LENGTH),
        ("(" * 51 + "x" + ")" * 51, [], limits.NESTING),
        ("x^" * 4000 + "x", [], limits.NESTING),
        ("sin " * 2000 + "x", [], limits.NESTING),
        ("x" + " % y" * 2000, [], limits.NESTING),
        ("+".join(f"x{n}" for n in range(65)), [], limits.VARIABLES),
        ("x", ["x," * 4000 + "x < 1"], limits.VARIABLES),
        ("x", ["x, y in {" + "1, " * 200 + "2}"] * 3, limits.SET_CASES),
    ],
    ids=range(9),
)
@pytest.mark.slow
def test_a_limit_says_what_would_fit(objective, constraints, limit):
    assert f"At most {limit:,}" in refusal(objective, constraints)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x" + "+x" * 4999, 5000),
        ("x" * 10_000, 1),
        ("x" + "/2*2" * 2400, 1),
        ("-" * 9999 + "x", -1),
        ("if(" + "not " * 2001 + "x < 0, 2, 3)", 2),
        ("1+2(" * 50 + "x" + ")" * 50, 2**51 - 1),
        ("abs(1-" * 50 + "x" + ")" * 50, 1),
    ],
    ids=range(7),
)
@pytest.mark.slow
def test_long_and_deep_formulas_within_the_limits_work(text, value):
    assert Problem(maximize=text).f(1) == value
    tree = read(text, []).objective
    assert "x" in to_text(tree)
    assert "<mi>x</mi>" in to_mathml(tree)


@pytest.mark.parametrize("unit", ["x+", "x", "|x|", "½+", "x²", "x<1,", "x<1\n", "sinx", "(x)"])
@pytest.mark.slow
def test_the_longest_problem_can_be_read(unit):
    text = unit * ((limits.FORMULA_LENGTH - 3) // len(unit)) + "x<1"
    reading = read(None, [text] * 3)
    assert reading.variables == ("x",)
    assert len(reading.constraints) == 3 * text.count("<")


FRAGMENTS = [
    *"xyeab012 .,;+-*/^_()[]{}|<>=!%&\n\t\\$²₁½√π∞°θ∈⌊⌋∪",
    *[
        r"sin",
        r"log",
        r"max",
        r"if",
        r"else",
        r"and",
        r"or",
        r"not",
        r"in",
        r"mod",
        r"R",
        r"f(x)=",
        r"\frac",
        r"\sqrt",
        r"\left",
        r"\right",
        r"\text{",
        r"\begin{cases}",
    ],
    *[" ", "x", "x", "2", " <= ", ", ", " in [0, 1]", "(x)", "{x}"],
]


@settings(max_examples=300)
@given(st.text(max_size=30) | st.lists(st.sampled_from(FRAGMENTS), max_size=10).map("".join))
def test_any_text_is_read_or_refused(text):
    for arguments in ((text, []), (None, [text]), (text, [], ["x", "e"]), ("1", [], [text])):
        with suppress(FormulaError):
            reading = read(*arguments)
            assert len(set(reading.variables)) == len(reading.variables)
