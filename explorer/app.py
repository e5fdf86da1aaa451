"""What `panel serve explorer/app.py` runs. `--args PROBLEM` names a preset or a file to open on."""

import sys

from explorer.ui.explorer import TITLE, visit
from explorer.ui.store import as_problem

visit(as_problem(sys.argv[1] if len(sys.argv) > 1 else None)).servable(title=TITLE, location=False)
