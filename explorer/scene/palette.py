"""Every colour, for the page and for exported pictures.

Points differ in lightness and shape as well as hue, and the hues are blue against orange, so the
pictures survive colour blindness and a washed-out projector. The scale of f runs steadily in lightness, and
the better a point is the more it stands out from the card.
"""

THEMES = {
    "light": {
        "paper": "#fbfaf7",
        "card": "#ffffff",
        "ink": "#1b1f27",
        "muted": "#566070",
        "line": "#d9dce2",
        "accent": "#0b62a4",
        "warning": "#fff3d1",
        "error": "#b3261e",
        "inside": "#123a6b",
        "tint": "#f3f7fa",
        "outside": "#858e9c",
        "skipped": "#c2559c",
        "accepted": "#bd3a06",
        "current": "#ffd23f",
        "cover": "#b0209a",
        "optimum": "#6a2fc2",
    },
    "dark": {
        "paper": "#14171c",
        "card": "#1c2027",
        "ink": "#eceef2",
        "muted": "#a6afbd",
        "line": "#39404c",
        "accent": "#6db8f2",
        "warning": "#463a14",
        "error": "#ff9a91",
        "inside": "#d3e8ff",
        "tint": "#222832",
        "outside": "#7b8594",
        "skipped": "#e08ac2",
        "accepted": "#ff8f4d",
        "current": "#ffd23f",
        "cover": "#f58ae4",
        "optimum": "#c9a7ff",
    },
}

#: The scale of f, at even steps from the worst to the best.
RAMPS = {
    "light": ("#dccb76", "#80bf8c", "#2f9c9a", "#235a80", "#161a4a"),
    "dark": ("#48508f", "#2f84a4", "#3db49c", "#a2dc96", "#fbfad2"),
}
