"""What the reader hands on. The texts are for display, links and files, and are not read again."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from explorer.problem.errors import ProblemWarning
from explorer.problem.tree import Node

#: It starts the comment that keeps left-out words with a problem, in the editor, a link or a file.
LEFT_OUT = "# left out: "


class Constraint(NamedTuple):
    """One entry of `subject_to`."""

    text: str
    #: One for each line, part between semicolons, or comparison between commas. x in ℝ has none.
    trees: tuple[Node, ...]
    name: str | None = None
    #: Which of the given texts it comes from.
    origin: int = 0

    @property
    def named(self) -> str:
        return f"{self.name}: {self.text}" if self.name else self.text


class Definition(NamedTuple):
    """A parameter's number or formula."""

    given: float | str
    tree: Node


@dataclass(frozen=True)
class Reading:
    """In its trees a parameter is still a name."""

    #: None where the objective is a Python function.
    objective: Node | None
    objective_text: str | None
    entries: tuple[Constraint, ...]
    variables: tuple[str, ...]
    #: Whether the variables were given, and cannot be read from the texts.
    is_declared: bool = False
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    #: The variables that are said to be integers, and to be free.
    integers: tuple[str, ...] = ()
    free: frozenset[str] = frozenset()
    #: "maximize" or "minimize" if the text says, and whether it asks for the other as well.
    sense: str | None = None
    has_both_senses: bool = False
    left_out: tuple[str, ...] = ()
    warnings: tuple[ProblemWarning, ...] = ()

    @property
    def constraints(self) -> tuple[Node, ...]:
        return tuple(tree for entry in self.entries for tree in entry.trees)
