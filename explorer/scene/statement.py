"""The problem as it stands beside the picture: typeset, and with a slider for each parameter."""

from html import escape
from math import ceil

from explorer.problem.callables import name_of
from explorer.problem.mathml import name_mathml, to_mathml
from explorer.problem.model import Problem, compiled, objective_of
from explorer.problem.tree import Compare, Variable
from explorer.scene.ticks import NOTCHES, round_step

SMALLEST, LARGEST = 1e-280, 1e280  # sizes of a value, beyond which it is given a range as if it were these


def typeset(problem: Problem) -> dict[str, str | list[str]]:
    """As MathML. Every piece of a user's text in it is escaped."""
    model, objective = compiled(problem), objective_of(problem)
    reading = model.reading
    names = "<mo>,</mo>".join(map(name_mathml, problem.variables))
    head = f'<mi>f</mi><mo stretchy="false">(</mo>{names}<mo stretchy="false">)</mo><mo>=</mo>'
    body = to_mathml(reading.objective) if reading.objective else _words(name_of(objective))
    named = zip(model.constraint_names, reading.constraints, strict=True)
    constraints = [(_words(f"{name}:\xa0") if name else "") + to_mathml(tree) for name, tree in named]
    constraints += [_words(name_of(each)) for each in problem.subject_to if callable(each)]
    constraints += [
        to_mathml(Compare(((Variable(name),), (each.tree,)), ("=",)))
        for name, each in reading.definitions.items()
    ]
    return {
        "sense": "maximise" if model.sign > 0 else "minimise",
        "objective": f'<math displaystyle="true">{head}{body}</math>',
        "constraints": [f"<math>{each}</math>" for each in constraints],
    }


def _words(text: str) -> str:
    return f"<mtext>{escape(text)}</mtext>"


class Slider:
    """From 0 to a round number past twice the value, since a quantity seldom changes its sign.

    A value between 0.1 and 1 is likely a share or an exponent, and so goes up to 1.
    """

    def __init__(self, name: str, value: float) -> None:
        size = min(max(abs(value), SMALLEST), LARGEST) if value else 0.5
        unit = float(round_step((0.0, 2 * size), 5))
        end = 1.0 if 0.1 <= size < 1 else float(f"{unit * ceil(2.2 * size / unit):.3g}")
        self.name, self.value, self.step = name, value, float(round_step((0.0, end), NOTCHES))
        self.low, self.high = 0.0 if value > 0 else -end, 0.0 if value < 0 else end


def sliders_of(problem: Problem) -> list[Slider]:
    """One for each parameter that is given as a number."""
    return [Slider(name, problem.parameters[name]) for name in compiled(problem).settable]
