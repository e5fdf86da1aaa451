"""What a text defines: a function, as in g(x, y) = x + 2y, or a parameter, as in p = 2."""

import re
from collections import Counter
from collections.abc import Collection, Mapping

from explorer.problem import limits
from explorer.problem.reading.expand.families import TOO_LONG, bounded
from explorer.problem.reading.grammar.builder import Formula
from explorer.problem.reading.grammar.parsed import Parsed
from explorer.problem.reading.result import Definition
from explorer.problem.reading.source import FormulaError
from explorer.problem.reading.tokens import spelled
from explorer.problem.reading.vocabulary import DEFINED, identity
from explorer.problem.text import to_text
from explorer.problem.tree import Apply, Compare, Node, Number, Variable, names_in, substituted, walk

#: Names that are variables by habit.
USUAL = re.compile(r"[xyzXYZ](?:\d+|_\w+)?")


class Calls:
    """Writes out each call of a function that the statement defines."""

    def __init__(self, parsed: Parsed) -> None:
        self.functions, self.size = parsed.functions, 0
        self.called: set[str] = set()

    def written(self, formula: Formula) -> Node:
        return self.tree(formula.tree, formula) if self.functions else formula.tree

    def tree(self, node: Node, formula: Formula) -> Node:
        if isinstance(node, Compare):
            sides = [tuple([self.tree(item, formula) for item in side]) for side in node.sides]
            return Compare(tuple(sides), node.relations)
        if not isinstance(node, Apply):
            return node
        if not node.name.endswith(DEFINED):
            return Apply(node.name, tuple([self.tree(each, formula) for each in node.args]))
        name = node.name.removesuffix(DEFINED)
        arguments, body = self.functions[name]
        parts = list(walk(body.tree))
        self.size += len(parts)
        self.called.add(name)
        if self.size > limits.PROBLEM_LENGTH:
            raise formula.error(TOO_LONG)
        is_nested = any(isinstance(part, Apply) and part.name.endswith(DEFINED) for part in parts)
        if len(arguments) != len(node.args) or is_nested or any(isinstance(a, Apply) for a in node.args):
            message = f"{name} is read only as {name}({', '.join(arguments)}), of plain variables."
            raise formula.error(f"{message} Write it out.")
        return substituted(body.tree, dict(zip(arguments, node.args, strict=True)))

    def refuse_unused(self) -> None:
        for name, (_, body) in self.functions.items():
            if name not in self.called:
                advice = f"Compare it, as in {name}(x, y) = 1."
                raise body.error(f"{name} is defined, but nothing limits it. {advice}")


def set_name(tree: Node) -> str:
    """The p of p = 2, or nothing."""
    match tree:
        case Compare(((Variable(name),), (_,)), ("=",)):
            return name
    return ""


def _value(setting: Node) -> Node:
    assert isinstance(setting, Compare)
    return setting.sides[1][0]


def _treated_as_variables(parsed: Parsed, heads: Collection[str], uses: Counter[str]) -> set[str]:
    names = {*heads, *parsed.hints, *(name for name in uses if USUAL.fullmatch(name))}
    # A word that is used nowhere else is more likely a product: lwh = 32.
    names |= {name for name in uses if uses[name] == 1 and len(identity(name)) > 1 and "_" not in name}
    if not heads:
        names.update(*(bounded(each.tree) for each in parsed.conditions if not set_name(each.tree)))
        names.update(*(clause.names for clause in parsed.clauses))
    return names.difference(parsed.settable or ()).union(parsed.listed)


def settings(parsed: Parsed, heads: Collection[str]) -> dict[str, Formula]:
    """The conditions that set a name to a number, or to a formula in such names, unless it is a variable."""
    uses = Counter(name for each in parsed.formulas for name in names_in(each.tree))
    variables, known = _treated_as_variables(parsed, heads, uses), parsed.definitions.keys()
    candidates = [each for each in parsed.conditions if set_name(each.tree) not in ("", *variables, *known)]
    missing = {each: names_in(_value(each.tree)) - known for each in candidates}
    found: dict[str, Formula] = {}
    for _ in range(limits.VARIABLES + 1):  # each round finds those that use the last round's
        for each in [each for each in candidates if missing[each] <= found.keys()]:
            found.setdefault(set_name(each.tree), each)
    has_variable = parsed.hints or uses.keys() - found.keys() - known
    in_order = (each for each in candidates if has_variable and found.get(set_name(each.tree)) is each)
    return {set_name(each.tree): each for each in in_order}


def defined(parsed: Parsed, taken: Mapping[str, Formula], calls: Calls) -> dict[str, Definition]:
    """The parameters that these settings define."""
    if len(taken) + len(parsed.definitions) > limits.VARIABLES:
        raise FormulaError(f"There are too many parameters. At most {limits.VARIABLES} fit.", "parameters")
    for each in parsed.conditions:
        name = set_name(each.tree)
        if name in taken and names_in(each.tree) <= taken.keys() and each.tree != taken[name].tree:
            raise each.error(f"{name} is given a second value here. Keep one; a slider can change it.")
    return {name: _definition(setting, calls.written(setting)) for name, setting in taken.items()}


def _definition(setting: Formula, tree: Node) -> Definition:
    match value := _value(tree):
        case Number(number):
            return Definition(number, value)
        case Apply("neg", (Number(number),)):
            return Definition(-number, value)
    is_as_typed = tree == setting.tree and setting.typed[1].value == "="
    return Definition(spelled(setting.typed[2:]) if is_as_typed else to_text(value), value)
