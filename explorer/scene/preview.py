"""S and the optimum of a problem that is being changed, in the window of the run on show. It has no run."""

from dataclasses import dataclass, replace

from explorer.problem.model import Problem, compiled
from explorer.problem.progress import Report
from explorer.scene.curve import Curve, trace_curve
from explorer.scene.guides import find_guides
from explorer.scene.highlights import Highlights, find_highlights
from explorer.scene.labels import place_labels
from explorer.scene.outline import trace_outline
from explorer.scene.sampling import Sampler
from explorer.scene.scene import Backdrop, Scene, may_survey
from explorer.scene.solid import trace_solid
from explorer.solver.solution import Solution
from explorer.solver.solve import solution_of
from explorer.solver.why.optima import QUICK

#: All is coarser than in a scene, so that it can follow the hand.
OUTLINE_SAMPLES, SOLID_SAMPLES, SURVEY_SAMPLES, TIE_WORK = 129, 15_000, 80, QUICK // 8


@dataclass(frozen=True)
class Preview:
    #: The scene on show, with the backdrop, the guides and the labels of the changed problem.
    scene: Scene
    problem: Problem
    solution: Solution
    highlights: Highlights


def make_preview(scene: Scene, problem: Problem, report: Report) -> Preview:
    sampler, window = Sampler(problem, lambda: report(0.0)), scene.window
    solution = solution_of(compiled(problem), report)
    if window:
        backdrop: Backdrop
        curve = None
        if isinstance(scene.backdrop, Curve):
            traced = trace_curve(sampler, window, may_survey(problem))
            backdrop = curve = replace(traced, heights=scene.backdrop.heights)
        elif len(window) == 2:
            backdrop = trace_outline(sampler, window, OUTLINE_SAMPLES)
        else:
            backdrop = trace_solid(sampler, window, SOLID_SAMPLES)
        guides = find_guides(sampler, window, may_survey(problem), curve, SURVEY_SAMPLES)
        labels = place_labels(scene.run, guides, sampler, window)
        scene = replace(scene, backdrop=backdrop, guides=guides, labels=labels)
    optimum = solution.x if solution.attained else None
    highlights = find_highlights(sampler, window, scene.guides, solution, optimum, report, TIE_WORK)
    return Preview(scene, problem, solution, highlights)
