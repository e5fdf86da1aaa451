from pathlib import Path

#: The rules for the page's own controls, which both hosts add to the player's.
STYLESHEETS = sorted(Path(__file__).with_name("css").glob("*.css"))
