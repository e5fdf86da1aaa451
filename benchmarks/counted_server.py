"""The usual server on the port given, which also prints how many visitors and scenes it has."""

import sys
import threading
import time
import weakref
from typing import Any

from explorer.ui import desk, server, setup

alive: weakref.WeakSet[desk.Desk] = weakref.WeakSet()
computed = []
make_scene, greet = setup.make_scene, desk.Desk.greet


def counted_scene(*arguments: Any, **options: Any) -> Any:
    computed.append(None)
    return make_scene(*arguments, **options)


def counted_greeting(self: desk.Desk, *arguments: Any, **options: Any) -> None:
    alive.add(self)
    greet(self, *arguments, **options)


def report() -> None:
    while True:
        jobs = sum(thread.name == "explorer job" for thread in threading.enumerate())
        print("counts", len(alive), len(computed), jobs, flush=True)
        time.sleep(0.5)


setup.make_scene, desk.Desk.greet = counted_scene, counted_greeting
threading.Thread(target=report, daemon=True).start()
server.serve(port=int(sys.argv[1]), open_browser=False)
