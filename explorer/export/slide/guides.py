"""The constraints' lines with their labels, as the player draws them."""

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from explorer.export.slide import lettering
from explorer.export.slide.sheet import UNIT, Box, Sheet, joined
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
    return scene.conclude().binding or [False] * len(scene.guides.boundaries)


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
