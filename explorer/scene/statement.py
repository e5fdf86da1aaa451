"""The problem, typeset as MathML. Every piece of a user's text in it is escaped."""

from html import escape

from explorer.problem.callables import name_of
from explorer.problem.formula import name_mathml, to_mathml
from explorer.problem.model import Problem


def typeset(problem: Problem) -> dict[str, str | list[str]]:
    reading, objective = problem._reading, problem._objective
    names = "<mo>,</mo>".join(map(name_mathml, problem.variables))
    head = f'<mi>f</mi><mo stretchy="false">(</mo>{names}<mo stretchy="false">)</mo><mo>=</mo>'
    body = _words(name_of(objective)) if reading.objective is None else to_mathml(reading.objective)
    constraints = [to_mathml(node) for node in reading.constraints]
    constraints += [_words(name_of(each)) for each in problem.subject_to if callable(each)]
    return {
        "sense": "maximise" if problem._sign > 0 else "minimise",
        "objective": f'<math displaystyle="true">{head}{body}</math>',
        "constraints": [f"<math>{each}</math>" for each in constraints],
    }


def _words(text: str) -> str:
    return f"<mtext>{escape(text)}</mtext>"
