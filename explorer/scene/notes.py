"""What the toggles did to this run, and what else is odd about it, a line each."""

from explorer.engine.run import Run
from explorer.problem import numerals
from explorer.scene.stops import Stops


def acceleration_note(run: Run, plain: Run, stops: Stops) -> str:
    stride = run.options.stride
    name = "P₂ₖ" if stride == 2 else f"Stride {numerals.brief(stride)}"
    saving = f"{name}: {numerals.brief(run.steps)} steps, not {numerals.brief(plain.steps)}"
    thinned = sum(not run.numbering.tries_every_point(block) for block in range(1, run.blocks + 1))
    if thinned < run.blocks:
        return f"{saving}. After block {thinned} it drops only repeats: same picture."
    if any(run.model.integers) and (missed := [block for block in stops.missed if block > 1]):
        listed = ", ".join(map(str, missed[:3])) + (", …" if len(missed) > 3 else ".")
        return f"{saving}. It misses every integer point of block{'s' * (len(missed) > 1)} {listed}"
    saving += f", on {'half the' if stride == 2 else 'fewer'} points"
    if not plain.best:
        return f"{saving}."
    return f"{saving}. {_outcome(run.best.f, plain.best.f) if run.best else 'It finds nothing.'}"


def integer_note(run: Run, relaxed: Run | None) -> str:
    note = f"Only points with integer {', '.join(run.model.integer_names)} count."
    if all(run.model.integers):
        note = "Only integer points count; odd blocks have none."
    covered = run.lattice.covering_blocks <= run.blocks
    if run.best and run.feasible and relaxed and relaxed.best and relaxed.feasible and covered:
        return f"{note} {_outcome(run.best.f, relaxed.best.f)}"
    return note


def _outcome(ours: float, plain: float) -> str:
    """Both have enough digits to tell them apart, if they differ by more than rounding."""
    digits = next((n for n in range(5, 13) if f"{ours:.{n}g}" != f"{plain:.{n}g}"), 5)
    texts = numerals.decimal(ours, digits), numerals.decimal(plain, digits)
    return "The best f is the same." if texts[0] == texts[1] else "Best f: {} ({} without).".format(*texts)


def remarks(run: Run, stops: Stops) -> list[str]:
    lines = []
    if (dimensions := len(run.problem.variables)) > 3:
        sampled = " Playback samples the larger blocks." * (set(stops.thinning) != {1})
        lines.append(f"With {dimensions} variables S cannot be drawn, but the search is the same.{sampled}")
    if not run.feasible:
        return lines
    if run.options.start == "paper" and not run.problem.contains(*run.records[0].x):
        lines.append("x₀ is the paper's start, P₀, which lies outside S.")
    if run.undefined:
        lines.append(f"f or a constraint is undefined at {run.undefined:,} of the points, which are skipped.")
    return lines
