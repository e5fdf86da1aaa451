"""The requests of the Race tab. js/race.js is the other end."""

import json
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from explorer.compare.race import BUDGET, race
from explorer.compare.rate import measure_rate
from explorer.compare.rivals import Solver
from explorer.export.save import render_race
from explorer.page.messages import Content, Request, Visit
from explorer.page.rate import rate_json
from explorer.page.scorecard import scorecard_html
from explorer.player.race_payload import race_json
from explorer.problem import limits
from explorer.problem.model import Problem
from explorer.problem.options import Fit, checked_count
from explorer.problem.progress import Report, part
from explorer.scene.race import RaceScene

MOST_EVALUATIONS = 20_000  # the browser gets every point

#: It returns the result of some work, or one that it has kept under the same key.
Cache = Callable[[Hashable, Callable[[Report], Any], Report], Any]


def uncached(key: Hashable, work: Callable[[Report], Any], report: Report) -> Any:
    return work(report)


@dataclass(frozen=True, kw_only=True)
class Hosted:
    """What a host may add to a request, since no message can carry it."""

    rivals: Mapping[str, Solver] = field(default_factory=dict)
    cache: Cache = uncached


@dataclass(frozen=True, kw_only=True)
class Racing(Hosted):
    """A request that needs the race of the problem on show."""

    budget: int = BUDGET
    seed: int = 0

    def terms(self, visit: Visit) -> tuple[Problem, int, int, int, str, Fit | None]:
        """All that the race depends on, its user's solvers aside. A fit of None leaves that to the race."""
        state, options = visit.current.state, visit.current.prepared.scene.run.options
        budget = checked_count("budget", self.budget, MOST_EVALUATIONS)
        fit = state.without_choice().options.fit
        return state.searched, budget, self.seed, max(2, options.stride), options.numbering, fit

    def prepared(self, visit: Visit, report: Report) -> tuple[RaceScene, str]:
        """The race's scene, and its JSON."""
        problem, budget, seed, stride, numbering, fit = self.terms(visit)

        def work(report: Report) -> tuple[RaceScene, str]:
            options: Any = {"stride": stride, "numbering": numbering, "fit": fit}
            result = race(problem, budget, seed, self.rivals, **options, progress=part(report, 0, 0.9))
            scene = RaceScene(result, part(report, 0.9, 1))
            return scene, race_json(scene)

        return self.cache(self.terms(visit), work, report)


@dataclass(frozen=True)
class RunRace(Request, Racing, kind="race"):
    def answer(self, visit: Visit, report: Report) -> Content:
        return Content(self.prepared(visit, report)[1])


@dataclass(frozen=True)
class ExportRace(Request, Racing, kind="export-race", job="export"):
    format: str
    theme: str = "light"
    stop: int | None = None

    def answer(self, visit: Visit, report: Report) -> Content:
        data = render_race(self.prepared(visit, report)[0], self.format, self.theme, self.stop)
        return Content.file(f"{visit.current.state.file_stem}-race.{self.format}", data)


@dataclass(frozen=True)
class MeasureRate(Request, Hosted, kind="rate", job="race"):
    def answer(self, visit: Visit, report: Report) -> Content:
        run = visit.current.prepared.scene.run

        def work(report: Report) -> str:
            return rate_json(measure_rate(run.problem, run.options, report, limits.PAGE_POINTS))

        return Content(self.cache((run.problem, run.options), work, report))


@dataclass(frozen=True)
class FillScorecard(Request, kind="scorecard", job="race"):
    def answer(self, visit: Visit, report: Report) -> Content:
        return Content(json.dumps({"html": scorecard_html(len(visit.current.state.problem.variables))}))
