"""Answers computed beforehand, so that a page can play them without Python. js/catalogue.js looks them up."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product
from urllib.parse import parse_qsl, urlencode

from explorer.page.lessons import Cue
from explorer.page.link import FOREIGN, MARK, MOST_REGISTERS, VIEW_KEYS, address, read_link, write_link
from explorer.page.messages import Refusal, Shown, Visit
from explorer.page.respond import respond
from explorer.page.state import preset_titles
from explorer.problem.errors import ProblemError
from explorer.problem.model import compiled
from explorer.problem.progress import Report
from explorer.website.worker import race_name

VIEW_WORDS = ("explore", "race", "lessons", "rate", "scorecard")
#: The requests that are quick, and so are answered for every run.
PARTS = ("cover", "why", "rate", "scorecard")


class Catalogue:
    """The home problem, the lessons and the presets, with each setting of the two toggles.

    Its `texts` are JSON, each under the name that `name_of` gives it. It leaves out any run but the first
    that would take them past `most_bytes`.
    """

    def __init__(self, visit: Visit, name_of: Callable[[str], str], most_bytes: int) -> None:
        self.texts: dict[str, str] = {}
        #: Whether every step of the lessons had room.
        self.has_lessons = True
        #: Whether everything had.
        self.is_whole = True
        self._visit, self._name_of, self._room = visit, name_of, most_bytes
        self._entries: list[dict[str, str]] = []
        #: By their `race_name`, which each entry has as its "race".
        self._races: dict[str, dict[str, str]] = {}
        #: The number of the entry that answers each query, and that shows each state.
        self._queries: dict[str, int] = {}
        self._states: dict[tuple[str, ...], int] = {}
        self._cues = dict(self._links_to_steps())

    def add_runs(self, report: Report, spare: int = 0) -> None:
        """`spare` bytes are left for the races, which a browser cannot make up for."""
        if not compiled(self._visit.home).typed:
            raise ProblemError(
                "A page without a server cannot hold a Python function. Write it as a formula."
            )
        steps = [cue.query for cue in self._cues.values()]
        first = list(dict.fromkeys(["", *steps, *(f"preset={name}" for name in preset_titles())]))
        queries = list(dict.fromkeys([*first, *(each for query in first for each in self._toggled(query))]))
        self._room -= spare
        for number, query in enumerate(queries):
            report(number / len(queries))
            if not self._add(query):
                self.has_lessons = not set(steps) & set(queries[number:])
                break
        self._room += spare
        self._queries |= {
            link: self._queries[cue.query] for link, cue in self._cues.items() if cue.query in self._queries
        }

    def wanted_races(self, of_presets: bool) -> list[str]:
        """A query for each different race: at home and in the lessons, then perhaps those of the presets."""
        queries = ["", *(cue.query for cue in self._cues.values() if "section" in cue.view)]
        if of_presets:
            queries += [f"preset={name}" for name in preset_titles()]
            queries += [each for query in queries for each in self._toggled(query) if "stride=" not in each]
        first: dict[str, str] = {}
        for query in queries:
            if query in self._queries:
                first.setdefault(self._race_at(query), query)
        return list(first.values())

    def add_races(self, races: Iterable[tuple[str, Mapping[str, str]]]) -> None:
        """Each query with the texts that `run_races` gives for it."""
        for query, texts in races:
            if names := self._kept(texts):
                self._races[self._race_at(query)] = names

    def _race_at(self, query: str) -> str:
        return self._entries[self._queries[query]]["race"]

    def index(self) -> dict[str, object]:
        """What the page needs at once. `views` has what `read_link` makes of each usual text of a setting."""
        views: dict[str, dict[str, object]] = {key: {} for key in VIEW_KEYS if key != "at"}
        usual = [*map(str, range(MOST_REGISTERS + 1)), *VIEW_WORDS]
        for key, readings in views.items():
            for text in [each.name for each in self._visit.lessons] if key == "lesson" else usual:
                if view := read_link(urlencode({key: text}), self._visit.home).state.view:
                    readings[text] = view[key]
        answers = {"queries": self._queries, "entries": self._entries, "races": self._races}
        return {**answers, "views": views, "mark": MARK.pattern, "foreign": FOREIGN.pattern}

    def _links_to_steps(self) -> Iterator[tuple[str, Cue]]:
        """A link means the first lesson of its name, so another's steps stand under their own queries."""
        seen: set[str] = set()
        for lesson in self._visit.lessons:
            for number, step in enumerate(lesson.steps, 1):
                for answer, cue in enumerate((step.before, step.after)):
                    link = urlencode({"lesson": lesson.name, "step": number, "answer": answer})
                    yield (cue.query if lesson.name in seen else link), cue
            seen.add(lesson.name)

    def _toggled(self, query: str) -> Iterator[str]:
        """What the picker and the two toggles can ask for, starting from `query`."""
        state = read_link(query, self._visit.home).state
        pairs = parse_qsl(write_link(state))
        given, rest = dict(pairs), [pair for pair in pairs if pair[0] not in ("stride", "integer")]
        off = "1" if "stride" in state.problem.search else None
        strides = dict.fromkeys([None, off, "2", given.get("stride")])
        for stride, integer in product(strides, dict.fromkeys([None, "0", "1", given.get("integer")])):
            toggles = [("stride", stride), ("integer", integer)]
            yield urlencode([*rest, *(pair for pair in toggles if pair[1])])

    def _add(self, query: str) -> bool:
        """False if there is no room. A query that is refused is left to Python, which will say why."""
        link = read_link(query, self._visit.home)
        # A link gives as options what a file's problem has as its own, and the page tells them apart.
        state = write_link(link.state), *link.state.problem.search
        if link.faults or state not in self._states:
            shown = respond({"kind": "change", "query": query}, self._visit)
            if isinstance(shown, Refusal) and not query:
                raise ProblemError(*shown)
            if not isinstance(shown, Shown):
                return True
            if not (names := self._kept(_texts(replace(self._visit, shown=shown)))):
                return False
            self._states[state] = len(self._entries)
            self._entries.append(names | {"address": address(shown.state), "race": race_name(shown)})
            if shown.state.preset or not shown.state.problem.search:
                self._queries[address(shown.state)] = self._states[state]
            else:
                self._add(address(shown.state))
        self._queries[query] = self._states[state]
        return True

    def _kept(self, texts: Mapping[str, str]) -> dict[str, str] | None:
        """Their names, if there is room."""
        names = {part: self._name_of(text) for part, text in texts.items()}
        new = {names[part]: text for part, text in texts.items() if names[part] not in self.texts}
        size = sum(len(text.encode()) for text in new.values())
        if self.texts and size > self._room:
            self.is_whole = False
            return None
        self.texts, self._room = self.texts | new, self._room - size
        return names


def _texts(visit: Visit) -> dict[str, str]:
    shown = visit.current
    shown.scene.conclude()
    answers = {kind: respond({"kind": kind}, visit) for kind in PARTS}
    parts = {kind: answer for kind, answer in answers.items() if isinstance(answer, str)}
    return {"head": shown.head(), "scene": shown.text, "backdrop": shown.backdrop, **parts}
