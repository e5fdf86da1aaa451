"""`PageState`: all that a page is set to. A link holds one; js/state.js has its shape in the browser."""

import re
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from explorer.problem import presets
from explorer.problem.errors import ProblemError
from explorer.problem.model import Problem, definitions_of
from explorer.problem.options import GivenOptions
from explorer.solver.why.elimination import Elimination, eliminate

#: How a run is shown, which changes nothing that is computed: the settings among link.py's `VIEW_KEYS` that
#: are given. docs/teaching.md explains each.
View = dict[str, Any]


@dataclass(frozen=True)
class PageState:
    #: As its file or preset has it. `integer` and `options` override its own.
    problem: Problem
    integer: bool | tuple[str, ...] | None = None
    options: GivenOptions = GivenOptions()
    #: Whether the blocks and the fit in `options` are the explorer's choice, which lasts until a change.
    chosen: bool = False
    view: View = field(default_factory=dict)
    #: A variable to solve an equality for, so that the lattice runs in the others.
    solve_for: str | None = None

    @cached_property
    def stated(self) -> Problem:
        """The problem with its integer variables as they are set."""
        return self.problem if self.integer is None else self.problem.replace(integer=self.integer)

    @cached_property
    def elimination(self) -> Elimination | None:
        return eliminate(self.stated, self.solve_for) if self.solve_for else None

    @property
    def searched(self) -> Problem:
        return self.elimination.problem if self.elimination else self.stated

    @cached_property
    def preset(self) -> str | None:
        """The preset that the problem is, whatever the values of its parameters."""
        named = (name for name, title in preset_titles().items() if title == self.problem.title)
        return next((name for name in named if self._is_set_from(presets.preset(name))), None)

    def _is_set_from(self, preset: Problem) -> bool:
        if not preset.parameters or preset.parameters.keys() != self.problem.parameters.keys():
            return preset == self.problem
        try:
            return preset.replace(parameters=definitions_of(self.problem)) == self.problem
        except ProblemError:
            return False

    @property
    def file_stem(self) -> str:
        return self.preset or re.sub(r"\W+", "-", self.problem.title.lower()).strip("-")[:60] or "problem"

    def with_options(self, **changes: object) -> "PageState":
        """None takes an option out."""
        return replace(self, options=GivenOptions.of(self.options.given() | changes), chosen=False)

    def without_choice(self) -> "PageState":
        return self.with_options(blocks=None, fit=None) if self.chosen else self


@cache
def preset_titles() -> dict[str, str]:
    return {name: presets.title_of(name) for name in presets.preset_names()}
