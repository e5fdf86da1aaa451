"""A shortfall's remedy as one click: a label, and the query that it opens."""

from dataclasses import replace

from explorer.engine.outcome import Shortfall, describe_options
from explorer.page.link import write_link
from explorer.page.state import PageState
from explorer.player.payload import ending_fields
from explorer.problem import numerals
from explorer.problem.bands import widened
from explorer.problem.model import compiled
from explorer.scene.ending import Ending
from explorer.solver.why.elimination import eliminations


def ending_with_remedy(state: PageState, ending: Ending) -> dict[str, object]:
    shortfall = ending.outcome.shortfall
    state = replace(state, view={})
    offers = [_solving(state, shortfall), _offer(state, shortfall)] if shortfall else []
    return ending_fields(ending) | {"remedies": [offer for offer in offers if offer]}


def _solving(state: PageState, shortfall: Shortfall) -> dict[str, str] | None:
    if shortfall.cause != "equality" or state.solve_for or not (ways := eliminations(state.stated)):
        return None
    solved = replace(state.with_options(blocks=None, fit=None), solve_for=ways[0].variable)
    return {"label": f"Solve it for {ways[0].variable}", "query": write_link(solved)}


def _offer(state: PageState, shortfall: Shortfall) -> dict[str, str] | None:
    state, options = state.without_choice(), shortfall.options
    if shortfall.band and compiled(state.problem).typed:
        search = {
            name: value for name, value in state.problem.search.items() if name not in ("blocks", "fit")
        }
        problem = widened(state.stated, shortfall.band).replace(search=search)
        banded = replace(state, problem=problem, integer=None, solve_for=None)
        return {
            "label": f"Widen it to a band of ±{numerals.decimal(shortfall.band)}",
            "query": write_link(banded),
        }
    if not options.given():
        return None
    words = describe_options(state.problem.variables, options)
    label = f"Use {words}" if options.blocks else words.replace("fitted", "Fit the lattice") or "Turn fit off"
    label = "Turn acceleration off" if options.stride else "Start in S" if options.start else label
    return {"label": label, "query": write_link(state.with_options(**options.given()))}
