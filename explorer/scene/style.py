"""Every size in a picture, for the player and for exported pictures alike.

Sizes are in heights of the text, and radii where there is a choice. The player reads them as `look.sizes`.
"""

from typing import NamedTuple


class Sizes(NamedTuple):
    record: float = 0.33
    best: float = 0.56
    current: float = 0.55
    optimum: float = 1.25
    sampled_optimum: float = 0.6
    vertex: float = 0.2
    # Widths of lines.
    rim: float = 0.17
    trail: float = 0.1
    outline: float = 0.11
    boundary: float = 0.075
    binding: float = 0.19
    optimal_line: float = 0.5
    level: float = 0.11
    contour: float = 0.075
    # Text.
    number: float = 0.85
    last_number: float = 1.2
    label: float = 0.85
    #: The largest tried point, in S and outside it. One outside is a cross unless it is very small.
    most_dot: float = 0.36
    most_miss: float = 0.2
    least_cross: float = 0.09
    #: The radius of a point outside S, and of one that the stride skips, as shares of their block's spacing.
    miss: float = 0.16
    skipped: float = 0.3
    #: One variable: the graph's share of the height.
    graph: float = 0.6
    #: Three variables: the opacity of the surface of S face on and edge on, and the haze at the back.
    glass: tuple[float, float] = (0.04, 0.45)
    haze: float = 0.4
    most_markers: int = 150
    most_numbers: int = 14


SIZES = Sizes()
