"""Other spellings of each kind read as the same tree as their plain form."""

import pytest

from explorer.problem.reading import FormulaError, read

OBJECTIVES = {
    "sin(2*x)*cos(y)": [
        "sin 2x cos y",
        "sin2xcosy",
        r"\sin 2x\cos y",
        "Sin[2x] Cos[y]",
        "np.sin(2*x)*COS(y)",
    ],
    "sin(x)^2": ["sin^2 x", "sin²x", r"\sin^{2}{\left(x \right)}", "np.square(sin x)", "pow(sin x, 2)"],
    "sin(x^2)": ["sin x^2", "sinx²"],
    "sin(x)/cos(x)": ["sin x / cos x", r"\dfrac{\sin x}{\cos x}"],
    "sin(cos(2*x))": ["sin cos 2x"],
    "log(abs(x))*y": ["ln|x|y", r"\ln\left|x\right| y", r"\ln\lvert x\rvert\,y"],
    "log2(x)": ["log_2 x", "log₂(x)", r"\log_{2}x", "log(x, 2)", "Log[2, x]"],
    "log(x, b)": ["log_b(x)"],
    "asinh(x)": ["arsinh x", "arcsinh(x)", r"\operatorname{arsinh}(x)"],
    "cbrt(x)": ["∛x", r"\sqrt[3]{x}", "root(x, 3)"],
    "2*sqrt(x)*sqrt(y)": ["2√x√y", r"2\sqrt x\sqrt{y}"],
    "(1/2)*x": [r"\frac12x", r"\tfrac 1 2 x", "½x", "1⁄2x", "¹⁄₂x", r"\\frac{1}{2}x"],
    "e^(-x^2)": [r"\mathrm{e}^{-x^2}", "ⅇ^(−𝑥²)", r"\(e^{-x^{2}}\)", "$$e^{-x^2}.$$", "e^〖-x^2〗"],
    "e^x*cos(y)": ["e^x cos y", r"e^x\cos y", "eˣcos\u2061y"],
    "x + 2": ["ｘ＋２", "\ufeffx\u200b +\u202f2", "x\t+\n2", "x\r\n+ 2", "х + 2", "f(x) := x + 2"],
    "x1^2*x2": ["x_1^2x_2", "x₁²x₂", "x^2_1 x_{2}", "x[1]**2*x[2]"],
    "2*pi*r": ["2πr", r"2\pi r", "2 PI r"],
    "sin(θ)*θ": [r"\sin(\theta)\vartheta", "sinθ*theta", "sin(ϑ)𝜃"],
    "sin(phi)": ["sinphi"],
    "abs(x - 2*abs(y))": ["|x - 2|y||", r"\left|x - 2\left|y\right|\right|"],
    "abs(x)*y + 2*abs(z)": ["|x|y + 2|z|"],
    "floor(x) + ceil(y)": ["⌊x⌋ + ⌈y⌉", r"\lfloor x\rfloor + \left\lceil y\right\rceil"],
    "mod(x, 2)": ["x % 2", "x mod 2", r"x \bmod 2"],
    "max(x, y)": [r"\max\{x, y\}", "np.maximum(x,y)", "np.max([x, y])"],
    "if(x > 0, x, -x)": ["x if x > 0 else -x", "np.where(x > 0, x, -x)"],
    "gamma(x)*factorial(y)": ["Γ(x) y!"],
    "sin(30*pi/180)*x": ["sin(30°)x", r"\sin(30^\circ)x"],
}

CONSTRAINTS = {
    "0 <= x, y <= 1": ["x, y in [0, 1]", "(x, y) in [0, 1]", r"x, y \in \left[0; 1\right]", "0 ≦ x, y ⩽ 1"],
    "0 < x < 1": ["x ∈ (0,1)", "x in ]0, 1["],
    "0 <= x": [r"x \in [0, \infty)", "0 <= x < inf", "s.t. 0 =< x.", "x ∈ ℝ, 0 ≤ x"],
    "0 <= x <= 1; 0 <= y <= 1": ["0<=x<=1,0<=y<=1", "0 <= x <= 1,\n0 <= y <= 1,"],
    "0 <= x; 0 <= y; x <= 1; y <= 2": ["0 <= x, 0 <= y, x <= 1, y <= 2"],
    "0 <= x; x + y <= 1": ["0 <= x, x + y <= 1"],
    "x <= 1; y, z >= 0": ["x <= 1, y, z >= 0"],
    "x <= 1; u >= 0": [
        "x <= 1\nu >= 0",
        r"\begin{aligned} x &\le 1 \\ u &\geqslant 0 \end{aligned}",
        r"\left\{\begin{array}{l} x \leq 1 \\ u \ge 0 \end{array}\right.",
    ],
    "x < 0 or x > 1": [
        "x<0||x>1",
        "x<0 | x>1",
        "(x < 0) | (x > 1)",
        "x < 0 ∨ x > 1",
        r"x < 0 \text{ or } x > 1",
    ],
    "abs(x) < 1 or abs(y) < 1": ["|x| < 1 || |y| < 1", "|x|<1|||y|<1"],
    "x < 2*abs(abs(y) - 1)": ["x < 2||y| - 1|"],
    "x > 0 and y > 0": ["x > 0 && y > 0", "(x > 0) & (y > 0)", "x > 0, AND y > 0", r"x > 0 \land y > 0"],
    "x < 0 or x > 1; y > 0": ["x < 0 or x > 1, y > 0"],
    "not (0 <= x <= 1)": ["x ∉ [0, 1]", "x not in [0, 1]", "!(0 <= x <= 1)", "¬ 0 ≤ x ≤ 1"],
    "0 <= x <= 1 and 0 <= y <= 1": ["(x, y) in [0, 1]^2", "(x,y) ∈ [0,1]²", r"x, y \in [0,1]^{2}"],
    "-1 <= a < 1 and 0 < b <= 2": [
        "(a,b) ∈ [-1,1)×(0,2]",
        "(a, b) in [-1, 1) x (0, 2]",
        r"\left(a, b\right) \in \left[-1, 1\right) \times (0, 2]",
    ],
    "not (0 <= x <= 1 and 0 <= y <= 1)": ["(x, y) ∉ [0, 1]^2", "not (x, y) in [0, 1]^2"],
    "if(0 <= x <= 1 and 0 <= y <= 1, x, y) < 1": ["if((x, y) in [0, 1]^2, x, y) < 1"],
    "x + y <= 1": ["(x, y) ∈ ℝ², x + y ≤ 1", "(x, y) in R x R; x + y <= 1"],
    "x, y >= 0": ["(x, y) >= 0", "(x,y) ≥ 0"],
    "0 <= x <= 1 or 2 < x < 3": [
        "x ∈ [0,1] ∪ (2,3)",
        "x in [0, 1] U (2, 3)",
        r"x \in [0, 1] \cup (2, 3)",
        "x in [0, 1] ∪ ]2, 3[",
    ],
    "x = 0 or x = 1 or x = 5": ["x in {0,1,5}", r"x \in \{0, 1, 5\}", "x ∈ {0} ∪ {1} ∪ {5}"],
    "(x = 0 or x = 1) and (y = 0 or y = 1)": ["x, y in {0, 1}", "(x, y) ∈ {0, 1}²"],
    "x >= 0; 2x + y <= 3": ["x>=0,2x+y<=3"],
    "1 >= x >= 0": ["1 => x => 0"],
    "2*x <= 3*4": ["(2)x <= 3(4)"],
    "x != 1": [r"x \neq 1", r"x \not= 1", "x <> 1", "x =\u0338 1"],
}


def trees(*fields):
    reading = read(*fields)
    return reading.objective, reading.constraints, reading.variables


def pairs(table):
    return [(spelling, plain) for plain, spellings in table.items() for spelling in spellings]


@pytest.mark.parametrize(("spelling", "plain"), pairs(OBJECTIVES))
def test_an_objective_reads_as_its_plain_form(spelling, plain):
    assert trees(spelling, []) == trees(plain, [])


@pytest.mark.parametrize(("spelling", "plain"), pairs(CONSTRAINTS))
def test_a_constraint_reads_as_its_plain_form(spelling, plain):
    assert trees(None, [spelling]) == trees(None, [plain])


@pytest.mark.parametrize(
    ("objective", "constraints", "variables"),
    [
        ("x10 + x2 + x1", [], "x1 x2 x10"),
        ("f(y, x) = x - y + a", [], "y x a"),
        ("cost + tax + mine + mode", [], "cost mine mode tax"),
        ("ab", ["a >= 0", "b >= 0"], "a b"),
        ("x_max + unit_cost + Δx", [], "unit_cost x_max Δx"),
        ("gamma + lambda", [], "gamma lambda"),
        ("2pi", [], ""),
    ],
)
def test_variables_are_found_in_order(objective, constraints, variables):
    assert list(read(objective, constraints).variables) == variables.split()


def test_declared_names_keep_their_order_and_spelling():
    reading = read("x1 + θ + e + X + x", [], ["theta", "x_1", "e", "x", "X", "unused"])
    assert reading.variables == ("theta", "x_1", "e", "x", "X", "unused")
    assert [term.name for term in reading.objective.args] == ["x_1", "theta", "e", "X", "x"]
    assert len({type(term) for term in reading.objective.args}) == 1


def test_a_declared_word_is_not_split():
    assert read("xy", [], ["x", "y", "xy"]).objective.name == "xy"


def test_an_undeclared_name_gets_a_suggestion():
    with pytest.raises(FormulaError, match="Did you mean 'chairs'"):
        read("3 chair", [], ["chairs", "tables"])


@pytest.mark.parametrize("names", [["x", "x"], ["x1", "x_1"], ["sin"], ["or"], ["2x"], ["a b"], [""], [3]])
def test_bad_declarations_are_refused(names):
    with pytest.raises(FormulaError) as caught:
        read("1", [], names)
    assert caught.value.field == "variables"
