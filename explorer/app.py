"""What `panel serve explorer/app.py` runs. `--args PROBLEM` names a preset or a file to open on."""

import sys

from explorer.page.messages import Visit, as_problem
from explorer.ui.host import TITLE, visit

visit(Visit(as_problem(sys.argv[1] if len(sys.argv) > 1 else None))).servable(title=TITLE, location=False)
