"""An explanation as the JSON that js/why.js and js/reasons.js read."""

import json

from explorer.problem import numerals
from explorer.problem.model import Problem, compiled
from explorer.problem.progress import Report
from explorer.problem.tree import names_in
from explorer.scene.conditions import label
from explorer.scene.highlights import boundary_of
from explorer.scene.scene import Scene
from explorer.solver.why.explain import explanation_of
from explorer.solver.why.rows import Constraint


def why_json(problem: Problem, scene: Scene, report: Report) -> str:
    """The picture joins in unless it is of `problem` with an equality solved."""
    why = explanation_of(compiled(problem), report)
    description = why.description()
    is_pictured = scene.guides is not None and problem.variables == scene.run.problem.variables
    boundaries = scene.guides.boundaries if scene.guides and is_pictured else []
    balance = why.balance if is_pictured and len(problem.variables) == 2 else None
    return json.dumps(
        {
            "summary": description.summary,
            "tables": [table._asdict() for table in description.tables],
            "notes": description.notes,
            "text": str(why),
            "latex": why.to_latex(),
            "boundaries": [boundary_of(row, boundaries) for row in why.constraints],
            "corners": [[corner.x, corner.f] for corner in why.corners if is_pictured],
            "balance": balance
            and {
                "x": balance.x,
                "parts": [
                    {"vector": vector, "label": _arrow_label(why.constraints[row])}
                    for row, vector in balance.parts.items()
                ],
            },
        }
    )


def _arrow_label(row: Constraint) -> str:
    """Where there is no price, the multiplier is one of several that would do, and is left unsaid."""
    assert row.comparison
    left, right = row.comparison.left, row.comparison.right
    # In 0 ≤ x the price belongs to the gradient of 0 − x.
    side, sign = (left, 1) if names_in(left) else (right, -1)
    what = label(row.comparison.excess if names_in(left) and names_in(right) else side)
    factor = "" if row.price is None else f"{numerals.decimal(sign * row.price, 4)} "
    return f"{factor}∇({row.name or what})"
