"""The problem, typeset as MathML. Every piece of a user's text in it is escaped."""

from html import escape

from explorer.problem.callables import name_of
from explorer.problem.mathml import name_mathml, to_mathml
from explorer.problem.model import Problem, compiled, objective_of


def typeset(problem: Problem) -> dict[str, str | list[str]]:
    reading, objective = compiled(problem), objective_of(problem)
    names = "<mo>,</mo>".join(map(name_mathml, problem.variables))
    head = f'<mi>f</mi><mo stretchy="false">(</mo>{names}<mo stretchy="false">)</mo><mo>=</mo>'
    body = to_mathml(reading.objective) if reading.objective else _words(name_of(objective))
    constraints = [to_mathml(node) for node in reading.constraints]
    constraints += [_words(name_of(each)) for each in problem.subject_to if callable(each)]
    return {
        "sense": "maximise" if compiled(problem).sign > 0 else "minimise",
        "objective": f'<math displaystyle="true">{head}{body}</math>',
        "constraints": [f"<math>{each}</math>" for each in constraints],
    }


def _words(text: str) -> str:
    return f"<mtext>{escape(text)}</mtext>"
