"""A race turned into everything there is to draw."""

from collections.abc import Iterator
from dataclasses import replace
from math import isfinite, log10
from typing import NamedTuple

import numpy as np

from explorer.compare.lanes import Lane, Repeat
from explorer.compare.ranking import Row, gap_texts, rankings
from explorer.compare.report import notes
from explorer.compare.result import Standings
from explorer.compare.wording import NEVER, leader, power_of_ten, rough, sentences
from explorer.problem import numerals
from explorer.problem.limits import FRAME
from explorer.problem.operators import Array
from explorer.problem.progress import Report, unwatched
from explorer.scene.gap_chart import lane_styles, race_chart
from explorer.scene.scene import make_scene


class Line(NamedTuple):
    """What the standings say of a lane: its counts, and its gap or, where there are no gaps, its best f."""

    cells: list[str]
    #: The cells on which the verdict rests.
    marked: list[int | None]
    #: From 0 at ten times the first accuracy to 1 at the race's resolution, on a logarithmic scale.
    bar: float


class Moment(NamedTuple):
    """The standings from this many `evaluations` on, in order of place."""

    evaluations: int
    headline: list[str]
    columns: list[str]
    places: dict[str, int | None]
    lines: dict[str, Line]


class RaceScene:
    def __init__(self, race: Standings, report: Report = unwatched) -> None:
        self.race, self.chart, self.styles = race, race_chart(race), lane_styles(race)
        framed = race.box.invented and not race.box.empty and np.abs(race.box.bounds).max() <= FRAME
        fit = race.box.bounds if framed else False
        #: Its backdrop shows S within the rivals' box. Its run is of no interest.
        self.picture = replace(
            make_scene(race.problem.replace(search={}), report, blocks=1, fit=fit), bare=True
        )
        #: The run of each lane that its picture shows.
        self.runs = {name: self._typical(lane) for name, lane in race.items()}
        #: The most that any lane made. The clock runs to 1 even if that is none.
        self.evaluations = max(each.evaluations for lane in race.values() for each in lane.repeats)
        self.end = max(1, self.evaluations)
        self.notes = list(notes(race))
        if race.repeats > 1:
            self.notes.append("A picture shows the one run that is nearest to its lane's medians.")
        if race.repeats > 1 and self.chart:
            self.notes.append("In a chart of the gaps, a band spans a method's best run and its worst.")

    def moments(self, clock: Array) -> Iterator[Moment]:
        """After each of these numbers of evaluations."""
        race = self.race
        best = {name: lane.median.sign * lane.band(clock)[1] for name, lane in race.items() if lane.best}
        for index, (now, rows) in enumerate(zip(clock.tolist(), rankings(race, clock), strict=True)):
            finished = now >= self.end
            last, values = "Final gap" if finished else "Gap", gap_texts(race, rows, rough, apart=finished)
            if race.no_optimum:
                last = "Best f"
                values = {
                    name: numerals.decimal(f[index], 6) for name, f in best.items() if isfinite(f[index])
                }
            headline = sentences(race) if finished or race.no_optimum else [leader(rows)]
            lines = {row.name: self._line(row, values.get(row.name, ""), finished) for row in rows}
            columns = [*map(power_of_ten, race.columns), last]
            yield Moment(now, headline, columns, {row.name: row.place for row in rows}, lines)

    def _line(self, row: Row, value: str, finished: bool) -> Line:
        missing, bar = NEVER if finished else "", 0.0
        if row.gap is not None and row.gap <= self.race.resolution:
            bar = 1.0
        elif row.gap is not None and row.gap < (start := 10 * self.race.accuracies[0]):
            bar = round(log10(start / row.gap) / log10(start / self.race.resolution), 2)
        marked = [row.quickest, len(row.counts) if row.closest else None] if finished else []
        return Line([*(f"{n:,}" if n else missing for n in row.counts), value], marked, bar)

    def _typical(self, lane: Lane) -> Repeat:
        """Of the runs that end level with the median one, that which keeps closest to the medians."""
        if not lane.best:
            return lane.median
        race, clock = self.race, np.geomspace(1, self.race.budget, 50)

        def digits(scores: Array) -> Array:
            with np.errstate(over="ignore"):
                return np.log10(np.clip(race.goal - scores, race.resolution, FRAME))

        middle = digits(lane.band(clock)[1])
        level = [each for each in lane.repeats if abs(each.score - lane.median.score) <= race.resolution]
        return min(level, key=lambda each: abs(digits(each.scores_after(clock)) - middle).sum())
