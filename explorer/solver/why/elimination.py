"""Solving an equality for a variable, which leaves the same problem in the others."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from explorer.problem import tree
from explorer.problem.compiler import exact_ratio
from explorer.problem.errors import ProblemError, collected_warnings, excerpt
from explorer.problem.logic import sides
from explorer.problem.model import Problem, compiled, definitions_of
from explorer.problem.program import constant_value
from explorer.problem.text import printed, to_text
from explorer.problem.tree import Apply, Compare, Constant, Node, Number, Variable, names_in, substituted
from explorer.solver.why.variants import conditions_of, is_empty

ZERO, ONE = Number(0.0), Number(1.0)
MOST_TRIES = 12  # pairs of an equality and a variable
INVERSES = {"exp": "log", "log": "exp", "sinh": "asinh", "asinh": "sinh"}


class Unsolvable(Exception):
    pass


@dataclass(frozen=True)
class Elimination:
    """It is shown for the present values of the parameters. With others, solve the equality afresh."""

    variable: str
    #: h = 355/(π·r²), for display.
    formula: str
    #: The problem in the remaining variables.
    problem: Problem
    #: The variable's value, given those of the remaining variables. Arrays work too.
    value: Callable[..., float]


def eliminations(problem: Problem) -> list[Elimination]:
    """One for each variable that an equality can be solved for, the simplest first."""
    found: dict[str, Elimination] = {}
    for each in _eliminations(problem, names := problem.variables):
        found.setdefault(each.variable, each)
    return sorted(found.values(), key=lambda each: (len(each.formula), -names.index(each.variable)))


def eliminate(problem: Problem, variable: str) -> Elimination:
    for each in _eliminations(problem, [variable]):
        return each
    raise ProblemError(f"No equality here can be solved for {excerpt(variable)} without changing S.")


def _eliminations(problem: Problem, wanted: Sequence[str]) -> Iterator[Elimination]:
    model = compiled(problem)
    if not model.typed or len(model.variables) < 2:
        return
    trees = model.reading.constraints  # the compiled ones hold the parameters' values in place of their names
    labelled = zip(model.constraint_names or (None,) * len(trees), trees, strict=True)
    rows = [(label, part) for label, each in labelled for part in conditions_of([each])]
    equalities = (row for _, row in rows if isinstance(row, Compare) and row.relations == ("=",))
    real = [name for name in wanted if name in model.variables and name not in model.integer_names]
    pairs = ((equality, name) for equality in equalities for name in real if name in names_in(equality))
    for equality, name in islice(pairs, MOST_TRIES):
        with suppress(Unsolvable, ProblemError):  # the latter for a formula that has grown past a limit
            yield _Solver(problem, name).eliminated(equality, [row for row in rows if row[1] != equality])


class _Solver:
    """Undoes what is done to one variable, in steps that neither lose a point of S nor gain one."""

    def __init__(self, problem: Problem, name: str) -> None:
        self.problem, self.model, self.name = problem, compiled(problem), name
        self.values = {key: tree.signed_number(value) for key, value in problem.parameters.items()}
        #: Conditions without which the steps would gain points.
        self.needs: list[Node] = []

    def eliminated(self, equality: Compare, rows: list[tuple[str | None, Node]]) -> Elimination:
        """`rows` are the other conditions, with their names."""
        problem, name, objective = self.problem, self.name, self.model.reading.objective
        assert objective is not None
        formula = self.solved(*sides(equality)[::2])
        required = [objective, *(row for _, row in rows if isinstance(row, Compare))]
        used = any(name in names_in(each) and "if" not in _operations(each) for each in required)
        if not used and _operations(formula) - {"+", "*", "neg"}:
            self.needs.append(_compare(Apply("abs", (formula,)), ">="))  # true wherever it is defined
        texts = [
            (f"{label}: " if label else "") + to_text(substituted(row, {name: formula}))
            for label, row in [*rows, *((None, each) for each in self.needs)]
        ]
        others = tuple(each for each in problem.variables if each != name)
        boxless = {key: value for key, value in problem.search.items() if not isinstance(value, tuple)}
        sense = "maximize" if self.model.sign > 0 else "minimize"
        goal = {sense: to_text(substituted(objective, {name: formula})), "subject_to": texts}
        integer = self.model.integer_names or False
        with collected_warnings():  # the text is ours, and the user's has been warned of
            reduced = problem.replace(**goal, search=boxless, variables=others, integer=integer)
            value = Problem(maximize=to_text(formula), variables=others, parameters=definitions_of(problem)).f
        return Elimination(name, f"{name} = {printed(formula)}", reduced, value)

    def solved(self, left: Node, right: Node) -> Node:
        """The variable's value where `left` = `right`."""
        cores: set[Node] = set()
        (a, b), (c, d) = self._split(left, cores), self._split(right, cores)
        if len(cores) != 1:
            raise Unsolvable
        factor, rest = (_minus(c, a), _minus(b, d)) if a == ZERO else (_minus(a, c), _minus(d, b))
        # Where both are 0, any value of the variable would do. Where only the factor is, none does.
        sizes = self._size(factor), self._size(rest)
        if sizes[0] == 0 or not (any(sizes) or self._never(_compare(factor, "="), _compare(rest, "="))):
            raise Unsolvable
        return self._undone(cores.pop(), _over(rest, factor))

    def _split(self, node: Node, cores: set[Node]) -> tuple[Node, Node]:
        """`node` as a · core + b, where only the core has the variable. The core is added to `cores`."""
        if self.name not in names_in(node):
            return ZERO, node
        match node:
            case Apply("+", terms):
                slopes, rests = zip(*(self._split(term, cores) for term in terms), strict=True)
                return _sum(*slopes), _sum(*rests)
            case Apply("neg", (inner,)):
                slope, rest = self._split(inner, cores)
                return _minus(ZERO, slope), _minus(ZERO, rest)
            case Apply("*", factors) if len(own := [f for f in factors if self.name in names_in(f)]) == 1:
                others = [each for each in factors if each is not own[0]]
                slope, rest = self._split(own[0], cores)
                return _product(*others, slope), _product(*others, rest)
            case Apply("/", (top, bottom)) if self.name not in names_in(bottom):
                slope, rest = self._split(top, cores)
                return _over(slope, bottom), ZERO if rest == ZERO else _over(rest, bottom)
            case Apply("/", (top, bottom)) if self.name not in names_in(top):
                cores.add(Apply("/", (ONE, bottom)))
                return top, ZERO
        cores.add(node)
        return ONE, ZERO

    def _undone(self, core: Node, value: Node) -> Node:
        """The variable's value where `core` has `value`."""
        match core:
            case Variable():
                return value
            case Apply("/", (Number(1.0), bottom)):
                return self.solved(bottom, Apply("/", (ONE, value)))
            case Apply(name, (inner,)) if name in INVERSES:
                return self.solved(inner, Apply(INVERSES[name], (value,)))
            case Apply("^", (Constant("e"), inner)):
                return self.solved(inner, Apply("log", (value,)))
            case Apply("sqrt", (inner,)):
                self.needs.append(_compare(value, ">="))
                return self.solved(inner, Apply("^", (value, Number(2.0))))
            case Apply("^", (base, power)) if (
                ratio := exact_ratio(substituted(power, self.values)) or 0
            ) > 0:
                if isinstance(power, Number) and ratio % 2 == 1:
                    return self.solved(base, Apply("root", (value, power)))
                if not self._never(_compare(base, "<")):
                    raise Unsolvable  # there may be two roots
                if power == Number(2.0):
                    return self.solved(base, Apply("sqrt", (value,)))
                self.needs.append(_compare(value, ">="))
                return self.solved(base, Apply("^", (value, Apply("/", (ONE, power)))))
        raise Unsolvable

    def _size(self, node: Node) -> float | None:
        """None if it varies, and 0 if it has no value."""
        constant = substituted(node, self.values)
        return None if names_in(constant) else max(0.0, abs(constant_value(constant)))

    def _never(self, *conditions: Node) -> bool:
        """Whether no point of S meets `conditions`. The bounds alone often show it, and exactly."""
        added = [substituted(each, self.values) for each in conditions]
        known = self.model.bounds.simple, self.model.constraints
        return any(is_empty(self.model, [*constraints, *added]) for constraints in known)


def _operations(node: Node) -> set[str]:
    return {part.name for part in tree.walk(node) if isinstance(part, Apply)}


def _compare(left: Node, relation: str) -> Compare:
    """With 0."""
    return Compare(((left,), (ZERO,)), (relation,))


def _sum(*terms: Node) -> Node:
    kept = tuple(term for term in terms if term != ZERO)
    return Apply("+", kept) if len(kept) > 1 else kept[0] if kept else ZERO


def _minus(first: Node, second: Node) -> Node:
    match second:
        case Apply("neg", (inner,)):
            return _sum(first, inner)
        case Apply("+", terms):
            return _sum(first, *(_minus(ZERO, term) for term in terms))
    return first if second == ZERO else _sum(first, Apply("neg", (second,)))


def _product(*factors: Node) -> Node:
    """A factor of 0 drops the others, whose poles stay in the slope beside it."""
    kept = tuple(factor for factor in factors if factor != ONE)
    return ZERO if ZERO in kept else Apply("*", kept) if len(kept) > 1 else kept[0] if kept else ONE


def _over(top: Node, bottom: Node) -> Node:
    if bottom == Apply("neg", (ONE,)):
        return _minus(ZERO, top)
    return top if bottom == ONE else Apply("/", (top, bottom))
