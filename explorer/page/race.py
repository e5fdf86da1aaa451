"""The requests of the Race tab, for `respond`. js/race.js is the other end."""

import json
from collections.abc import Callable
from typing import Any

from explorer.compare.race import BUDGET, race
from explorer.compare.rate import measure_rate
from explorer.export.save import render_race
from explorer.page.messages import Visit, file_json
from explorer.page.rate import rate_json
from explorer.page.scorecard import scorecard_html
from explorer.player.race_payload import race_json
from explorer.problem import limits
from explorer.problem.options import checked_count
from explorer.problem.progress import Report, part
from explorer.scene.race import RaceScene

MOST_EVALUATIONS = 20_000  # the browser gets every point


def prepared_race(visit: Visit, report: Report, budget: int = BUDGET, seed: int = 0) -> tuple[RaceScene, str]:
    """The race of the problem on show: its scene, and its JSON."""
    problem, stride, numbering, fit = terms = visit.current.race_terms
    budget = checked_count("budget", budget, MOST_EVALUATIONS)

    def work(report: Report) -> tuple[RaceScene, str]:
        options: Any = {"stride": stride, "numbering": numbering, "fit": fit}
        result = race(problem, budget, seed, visit.rivals, **options, progress=part(report, 0, 0.9))
        scene = RaceScene(result, part(report, 0.9, 1))
        return scene, race_json(scene)

    return visit.cache((*terms, budget, seed), work, report)


def export_race(
    visit: Visit, report: Report, format: str, theme: str = "light", stop: int | None = None, **terms: int
) -> str:
    data = render_race(prepared_race(visit, report, **terms)[0], format, theme, stop)
    return file_json(f"{visit.current.state.file_stem}-race.{format}", data)


def rate(visit: Visit, report: Report) -> str:
    run = visit.current.scene.run

    def work(report: Report) -> str:
        return rate_json(measure_rate(run.problem, run.options, report, limits.PAGE_POINTS))

    return visit.cache((run.problem, run.options), work, report)


def scorecard(visit: Visit, report: Report) -> str:
    return json.dumps({"html": scorecard_html(len(visit.current.state.problem.variables))})


REQUESTS: dict[str, Callable[..., Any]] = {
    "race": lambda visit, report, **terms: prepared_race(visit, report, **terms)[1],
    "export-race": export_race,
    "rate": rate,
    "scorecard": scorecard,
}
