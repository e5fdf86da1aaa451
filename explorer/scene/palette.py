"""Every colour, for the page and for exported pictures.

Points differ in lightness and shape as well as hue, and the hues are blue against orange, so the
pictures survive colour blindness and a washed-out projector. The scale of f runs steadily in lightness, and
the better a point is the more it stands out from the card.
"""

#: The scale of f, at even steps from the worst to the best.
RAMPS = {
    "light": ("#dccb76", "#80bf8c", "#2f9c9a", "#235a80", "#161a4a"),
    "dark": ("#48508f", "#2f84a4", "#3db49c", "#a2dc96", "#fbfad2"),
}
#: Light and dark.
COLOURS = {
    "paper": ("#fbfaf7", "#14171c"),
    "card": ("#ffffff", "#1c2027"),
    "ink": ("#1b1f27", "#eceef2"),
    "muted": ("#566070", "#a6afbd"),
    "line": ("#d9dce2", "#39404c"),
    "accent": ("#0b62a4", "#6db8f2"),
    "warning": ("#fff3d1", "#463a14"),
    "error": ("#b3261e", "#ff9a91"),
    "inside": ("#123a6b", "#d3e8ff"),
    "tint": ("#f3f7fa", "#222832"),
    "outside": ("#858e9c", "#7b8594"),
    "skipped": ("#c2559c", "#e08ac2"),
    "accepted": ("#bd3a06", "#ff8f4d"),
    "current": ("#ffd23f", "#ffd23f"),
    "cover": ("#b0209a", "#f58ae4"),
    "optimum": ("#6a2fc2", "#c9a7ff"),
}
THEMES = {theme: {name: pair[n] for name, pair in COLOURS.items()} for n, theme in enumerate(RAMPS)}
