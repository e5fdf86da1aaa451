"""The constraints' lines with their labels, and what is marked of the optimum, as the player draws them."""

from collections.abc import Callable

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from explorer.export.slide import lettering, marks
from explorer.export.slide.sheet import UNIT, Box, Sheet, joined
from explorer.problem.operators import Array
from explorer.scene.labels import Label
from explorer.scene.scene import Scene
from explorer.scene.style import SIZES


def draw_boundaries(sheet: Sheet, scene: Scene, plot: Box, binding: bool) -> None:
    """Those that are `binding`, or the others."""
    assert scene.guides
    for boundary, is_binding in zip(scene.guides.boundaries, _binding(scene), strict=True):
        if is_binding == binding:
            usual = "line" if boundary.plain else "muted"
            colour, width = ("optimum", SIZES.binding) if binding else (usual, SIZES.boundary)
            with sheet.within(plot):
                sheet.stroke(joined(list(map(plot.at, boundary.lines))), colour, width * UNIT)


def draw_highlights(sheet: Sheet, scene: Scene, plot: Box, locate: Callable[[Array, Array], Array]) -> None:
    """Every optimum, the constraints in conflict, or the way out."""
    ending = scene.conclude()
    highlights, value = ending.highlights, ending.reference.value if ending.reference else np.nan
    assert scene.guides

    def pixels(points: ArrayLike, f: float = value) -> Array:
        x = np.reshape(points, (-1, len(scene.run.problem.variables)))
        return locate(x, np.full(len(x), f))

    with sheet.within(plot):
        pairs = zip(scene.guides.boundaries, highlights.conflicting, strict=False)
        lines = [line for boundary, is_so in pairs if is_so for line in boundary.lines]
        sheet.stroke(joined(list(map(plot.at, lines))), "error", SIZES.binding * UNIT)
        sheet.stroke(joined(list(map(plot.at, highlights.hatching))), "error", SIZES.level * UNIT)
        for line in highlights.optimal_lines:
            sheet.fill(pixels(line), "optimum", 0.25)
            sheet.stroke(pixels(line), "optimum", SIZES.optimal_line * UNIT, opacity=0.75)
    if highlights.way_out is not None:
        tail, head = pixels(highlights.way_out, np.nan)
        marks.arrow(sheet, tail, head, "optimum")
    for x, y in pixels(highlights.stars).tolist():
        marks.draw_optimum(sheet, x, y, plot, SIZES.sampled_optimum if highlights.sampled else SIZES.optimum)


def label_shapes(scene: Scene, plot: Box) -> list[tuple[Path, str]]:
    """Each boundary's label, with its colour."""
    assert scene.guides
    return [
        (
            _beside(boundary.label, label, plot, "bold" if binding else "plain"),
            "optimum" if binding else "ink",
        )
        for boundary, label, binding in zip(
            scene.guides.boundaries, scene.labels, _binding(scene), strict=True
        )
        if boundary.label
    ]


def _binding(scene: Scene) -> list[bool]:
    assert scene.guides
    return scene.conclude().highlights.binding or [False] * len(scene.guides.boundaries)


def _beside(text: str, label: Label, plot: Box, face: str) -> Path:
    size, (at, towards) = 0.85 * SIZES.label * UNIT, plot.at([label.at, label.towards])
    across, down = towards - at
    angle = np.arctan2(down, across)
    middle = at + label.side * SIZES.label * UNIT * np.array([np.sin(angle), -np.cos(angle)])
    if np.cos(angle + 1e-3) < 0:  # it reads to the right, or upwards
        angle += np.pi
    shape, width = lettering.outline(text, face)
    shape = shape.transformed(Affine2D().translate(-width / 2, -0.365).scale(size, -size).rotate(angle))
    low, high = shape.get_extents().get_points()
    return shape.transformed(Affine2D().translate(*np.clip(middle, plot[:2] - low, plot[2:] - high)))
