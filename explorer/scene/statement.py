"""The problem, typeset as MathML. Every piece of a user's text in it is escaped."""

from html import escape

from explorer.problem.callables import name_of
from explorer.problem.mathml import name_mathml, to_mathml
from explorer.problem.model import Problem, compiled, objective_of
from explorer.problem.tree import Compare, Variable


def typeset(problem: Problem) -> dict[str, str | list[str]]:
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
        "sense": "maximise" if compiled(problem).sign > 0 else "minimise",
        "objective": f'<math displaystyle="true">{head}{body}</math>',
        "constraints": [f"<math>{each}</math>" for each in constraints],
    }


def _words(text: str) -> str:
    return f"<mtext>{escape(text)}</mtext>"
