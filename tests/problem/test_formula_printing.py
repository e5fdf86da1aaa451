"""Trees printed as text read back to the same values, and are typeset as a reader expects."""

from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.problem.functions import FUNCTIONS
from explorer.problem.mathml import name_mathml, to_mathml
from explorer.problem.program import Machine, Program
from explorer.problem.reading import read
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Compare, Constant, Number, Variable

NAMES = ("x", "a", "x_1", "θ", "cost")
POINTS = list(np.random.default_rng(0).integers(-6, 7, (len(NAMES), 40)) / 2)

variables = st.sampled_from(NAMES).map(Variable)
numbers = (st.sampled_from([0.0, 1.0, 2.0, 0.5, 1e-7, 1e22]) | st.floats(0, 9).map(abs)).map(Number)


def applied(name, operands, least, most=None):
    return st.lists(operands, min_size=least, max_size=most or least).map(
        lambda args: Apply(name, tuple(args))
    )


def conditions(values):
    item = variables | variables.map(lambda variable: Apply("neg", (variable,)))
    listed = st.lists(item, min_size=1, max_size=3).map(tuple)
    one, less = values.map(lambda value: (value,)), st.sampled_from(["<", "<="])
    relation = st.sampled_from(["<", "<=", ">", ">=", "=", "!="])
    plain = st.builds(Compare, st.tuples(one | listed, one), st.tuples(relation))
    plain |= st.builds(Compare, st.tuples(one, listed, one), st.tuples(less, less))
    joined = plain | applied("and", plain, 2) | applied("or", plain, 2)
    return joined | applied("not", joined, 1) | applied("and", joined, 2)


def larger(values):
    calls = st.sampled_from(sorted(FUNCTIONS)).flatmap(
        lambda name: applied(name, values, FUNCTIONS[name].arity)
    )
    return st.one_of(
        *(applied(name, values, 2, 3) for name in "+*"),
        *(applied(name, values, 2) for name in "/^"),
        applied("neg", values, 1),
        calls,
        st.tuples(conditions(values), values, values).map(lambda args: Apply("if", args)),
    )


trees = st.recursive(variables | numbers | st.sampled_from(["e", "pi"]).map(Constant), larger, max_leaves=12)


def values_of(tree):
    with np.errstate(all="ignore"):
        return np.array(Machine(Program(tree, NAMES))(POINTS))


@given(trees)
def test_a_printed_formula_reads_back_to_the_same_values(tree):
    np.testing.assert_allclose(
        values_of(read(to_text(tree), [], NAMES).objective), values_of(tree), rtol=1e-12
    )


@given(trees)
def test_mathml_is_well_formed(tree):
    root = ElementTree.fromstring(to_mathml(tree))
    assert root.tag == "mrow"
    assert all(len(part) == 2 for part in root.iter() if part.tag in ("mfrac", "msup", "msub", "mroot"))


def test_a_constant_hidden_by_a_variable_is_printed_so_that_it_stays_one():
    tree = read("e + math.e", [], ["e"]).objective
    assert read(to_text(tree), [], ["e"]).objective == tree


@pytest.mark.parametrize(
    "text",
    [
        "(x^1)/2",
        "(-x^1)/2",
        "(a*x^1)/2",
        "(a/x^1)/2",
        "if((x, a >= 0), 1, 2)",
        "if(not (x, a >= 0), 1, 2)",
        "if((x, a in [cost, 1]), 1, 2)",
        "if((x, -a in [0, 1]), 1, 2)",
        "if((x, x in [0, 1]), 1, 2)",
        "if((x, a in [1, 1]), 1, 2)",
    ],
)
def test_what_would_be_ambiguous_if_printed_plainly_reads_back(text):
    tree = read(text, [], NAMES).objective
    np.testing.assert_array_equal(values_of(read(to_text(tree), [], NAMES).objective), values_of(tree))


def sketch(element):
    """The visible text, with two-dimensional layout written as tag[…]."""
    inside = [sketch(child) for child in element]
    if element.tag in ("mfrac", "msup", "msub", "msqrt", "mroot"):
        return f"{element.tag[1:]}[{' '.join(inside)}]"
    return (element.text or "") + "".join(inside)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("2*x*y - (x - 1)", "2xy−(x−1)"),
        ("(x + 1)/(2x)", "frac[x+1 2x]"),
        ("(-x)^2 - x^(y + 1)", "sup[(−x) 2]−sup[x y+1]"),
        ("(x/2)^2", "sup[(frac[x 2]) 2]"),
        ("exp(x)^2", "sup[(sup[e x]) 2]"),
        ("x*2*(1/2)*-y", "x⋅2⋅frac[1 2](−y)"),
        ("3 chairs*x", "3chairs⋅x"),
        ("sqrt(x1) + abs(theta) + floor(x1)", "sqrt[sub[x 1]]+|θ|+⌊sub[x 1]⌋"),
        ("2.5e-7x", "2.5×sup[10 −7]⋅x"),
        ("if(x <= 0, 1, 2)", "{1ifx≤02otherwise"),
    ],
)
def test_typesetting(text, shown):
    assert sketch(ElementTree.fromstring(to_mathml(read(text, []).objective))) == shown


def test_brackets_stretch_only_around_something_tall():
    assert 'stretchy="true"' not in to_mathml(read("sin(x + 1)", []).objective)
    assert 'stretchy="false"' not in to_mathml(read("sin(x/2)", []).objective)


def test_a_name_stays_text():
    assert ElementTree.fromstring(name_mathml("<b>&")).text == "<b>&"
