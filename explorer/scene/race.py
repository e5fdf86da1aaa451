"""A race turned into everything there is to draw."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from explorer.compare.lanes import Lane, Repeat
from explorer.compare.ranking import Row, gap_texts, rankings
from explorer.compare.report import notes
from explorer.compare.result import Standings
from explorer.compare.wording import leader, rough, sentences
from explorer.problem import numerals
from explorer.problem.limits import FRAME
from explorer.problem.model import compiled
from explorer.problem.operators import Array
from explorer.problem.progress import Report, unwatched
from explorer.scene.gap_chart import Chart, race_chart
from explorer.scene.scene import Scene, make_scene


class Moment(NamedTuple):
    """The standings from this many `evaluations` on."""

    evaluations: int
    headline: list[str]
    rows: list[Row]
    #: Each lane's gap as it is written or, where there are no gaps, its best f. A lane may have neither yet.
    values: dict[str, str]


@dataclass(frozen=True, eq=False)
class RaceScene:
    race: Standings
    #: Its backdrop shows S within the rivals' box. Its run is of no interest.
    picture: Scene
    #: The run of each lane that its picture shows.
    runs: dict[str, Repeat]
    #: The most that any lane made.
    evaluations: int
    chart: Chart | None
    notes: list[str]

    @property
    def end(self) -> int:
        """Of the clock, which runs to 1 even if no lane makes an evaluation."""
        return max(1, self.evaluations)

    def moments(self, clock: Array | None = None) -> list[Moment]:
        """At these numbers of evaluations, or else at every one at which some lane gains."""
        race, end = self.race, self.end
        if clock is None:
            clock = np.unique(np.concatenate([[0, end], *(lane.gains for lane in race.values())]))
        scores = {name: lane.band(clock)[1] for name, lane in race.items() if lane.best}
        moments = []
        for index, (now, rows) in enumerate(zip(clock.tolist(), rankings(race, clock), strict=True)):
            values = gap_texts(race, rows, rough, apart=now >= end)
            if race.no_optimum:
                best = {name: compiled(race.problem).sign * each[index] for name, each in scores.items()}
                values = {name: numerals.decimal(f, 6) for name, f in best.items() if np.isfinite(f)}
            headline = sentences(race) if now >= end or race.no_optimum else [leader(rows)]
            moments.append(Moment(now, headline, rows, values))
        return moments


def make_race_scene(race: Standings, report: Report = unwatched) -> RaceScene:
    framed = race.box.invented and not race.box.empty and np.abs(race.box.bounds).max() <= FRAME
    fit = race.box.bounds if framed else False
    picture = make_scene(race.problem.replace(search={}), report, blocks=1, fit=fit)
    most = max(each.evaluations for lane in race.values() for each in lane.repeats)
    lines = list(notes(race))
    if race.repeats > 1:
        lines.append("A picture shows the one run that is nearest to its lane's medians.")
    if (chart := race_chart(race)) and race.repeats > 1:
        lines.append("In a chart of the gaps, a band spans a method's best run and its worst.")
    runs = {name: _typical(race, lane) for name, lane in race.items()}
    return RaceScene(race, replace(picture, bare=True), runs, most, chart, lines)


def _typical(race: Standings, lane: Lane) -> Repeat:
    """Of the runs that end level with the median one, that which keeps closest to the medians on the way."""
    if not lane.best:
        return lane.median
    clock = np.geomspace(1, race.budget, 50)

    def digits(scores: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.log10(np.clip(race.goal - scores, race.resolution, FRAME))

    middle = digits(lane.band(clock)[1])
    level = [each for each in lane.repeats if abs(each.score - lane.median.score) <= race.resolution]
    return min(level, key=lambda each: abs(digits(each.scores_after(clock)) - middle).sum())
