"""What the toggles did to this run, and what else is odd about it, a line each."""

from math import isfinite

from explorer.engine import numerals
from explorer.engine.run import Run
from explorer.scene.stops import Stops


def acceleration_note(run: Run, plain: Run, stops: Stops) -> str:
    stride = run.options.stride
    name = "P₂ₖ" if stride == 2 else f"Stride {numerals.brief(stride)}"
    saving = f"{name}: {numerals.brief(run.steps)} steps, not {numerals.brief(plain.steps)}"
    thinned = sum(not run._numbering.tries_every_point(block) for block in range(1, run.blocks + 1))
    if thinned < run.blocks:
        return f"{saving}. After block {thinned} it drops only repeats: same picture."
    if any(run.problem._integers) and (missed := [block for block in stops.missed if block > 1]):
        listed = ", ".join(map(str, missed[:3])) + (", …" if len(missed) > 3 else ".")
        return f"{saving}. It misses every integer point of block{'s' * (len(missed) > 1)} {listed}"
    skipping = f"{saving}. It skips {'half the' if stride == 2 else 'most'} points"
    if not plain.best:
        return f"{skipping}."
    if not run.best:
        return f"{skipping}, and finds nothing."
    ours, theirs = _apart(run.best.f, plain.best.f)
    return (
        f"{skipping}, with the same best f."
        if ours == theirs
        else f"{skipping}: best f {ours}, not {theirs}."
    )


def integer_note(run: Run, relaxed: Run | None) -> str:
    problem = run.problem
    names = [name for name, whole in zip(problem.variables, problem._integers, strict=True) if whole]
    points = "integer points" if all(problem._integers) else f"points with integer {', '.join(names)}"
    note = f"Only {points} count, and even blocks hold them"
    if not (run.best and run.feasible and relaxed and relaxed.best and relaxed.feasible):
        return f"{note}."
    ours, theirs = _apart(run.best.f, relaxed.best.f)
    return f"{note}: best f {ours}, {'as without' if ours == theirs else f'not {theirs}'}."


def remarks(run: Run) -> list[str]:
    lines = []
    if run.feasible and run.options.start == "paper" and not run.problem.contains(*run.records[0].x):
        lines.append("x₀ is the paper's start, P₀, which lies outside S.")
    if run.feasible and run.undefined:
        lines.append(f"f or a constraint is undefined at {run.undefined:,} of the points, which are skipped.")
    if run.feasible and _at_the_rim(run):
        lines.append(
            "The best point is as far out as the lattice has reached, so better ones may lie beyond."
        )
    return lines


def _at_the_rim(run: Run) -> bool:
    """Whether the best point is near a face of the last cube, with the bounds leaving room beyond it."""
    reach, block = run.blocks / 2, int(run.records.block[-1])
    for numerator, axis in zip(run.records._numerators[-1].tolist(), run._lattice.axes, strict=True):
        end = axis.clip[numerator > 0]
        room = not isfinite(end) or abs(end - axis.shift) > axis.scale * (reach + 0.5)
        if room and axis.scale and run.blocks > 4 and abs(numerator) / (2 * block) >= reach - 0.5:
            return True
    return False


def _apart(first: float, second: float) -> tuple[str, str]:
    """Both, with enough digits to tell them apart if they differ by more than rounding."""
    for digits in range(5, 13):
        texts = [f"{value:.{digits}g}".replace("-", "−") for value in (first, second)]
        if texts[0] != texts[1]:
            return texts[0], texts[1]
    return (f"{first:.5g}".replace("-", "−"),) * 2
