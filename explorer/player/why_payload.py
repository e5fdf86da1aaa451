"""An explanation as the JSON that js/why.js and js/reasons.js read."""

import json

from explorer.problem import numerals
from explorer.problem.model import Problem, compiled
from explorer.problem.progress import Report
from explorer.problem.tree import names_in
from explorer.scene.conditions import label
from explorer.scene.ending import boundary_of
from explorer.scene.scene import Scene
from explorer.solver.why.explain import Explanation
from explorer.solver.why.rows import Constraint
from explorer.solver.why.tables import plain


def why_json(problem: Problem, scene: Scene, report: Report) -> str:
    """The picture joins in unless it is of `problem` with an equality solved."""
    why = Explanation(compiled(problem), report)
    is_pictured = scene.backdrop is not None and problem.variables == scene.run.problem.variables
    boundaries = scene.backdrop.boundaries if scene.backdrop and is_pictured else []
    balance = why.balance if is_pictured and len(problem.variables) == 2 else None
    parts = balance.parts.items() if balance else ()
    arrows = [{"vector": vector, "label": _arrow_label(why.constraints[row])} for row, vector in parts]
    payload = {
        "text": str(why),
        "latex": why.to_latex(),
        "boundaries": [boundary_of(row, boundaries) for row in why.constraints],
        "corners": why.corners if is_pictured else [],
        "balance": balance and {"x": balance.x, "parts": arrows},
    }
    return json.dumps(plain(why.description()) | payload)


def _arrow_label(row: Constraint) -> str:
    """Where there is no price, the multiplier is one of several that would do, and is left unsaid."""
    assert row.comparison
    left, right = row.comparison.left, row.comparison.right
    # In 0 ≤ x the price belongs to the gradient of 0 − x.
    side, sign = (left, 1) if names_in(left) else (right, -1)
    what = label(row.comparison.excess if names_in(left) and names_in(right) else side)
    factor = "" if row.price is None else f"{numerals.decimal(sign * row.price, 4)} "
    return f"{factor}∇({row.name or what})"
