"""The usual server on the port given, which also prints how many visitors and scenes it has."""

import sys
import threading
import time
import weakref
from typing import Any

from explorer.page import messages
from explorer.ui import host, server

alive: weakref.WeakSet[host.Host] = weakref.WeakSet()
computed = []
make_scene, begin = messages.make_scene, host.Host.__init__


def counted_scene(*arguments: Any, **options: Any) -> Any:
    computed.append(None)
    return make_scene(*arguments, **options)


def counted_host(self: host.Host, *arguments: Any, **options: Any) -> None:
    alive.add(self)
    begin(self, *arguments, **options)


def report() -> None:
    while True:
        jobs = sum(thread.name == "explorer job" for thread in threading.enumerate())
        print("counts", len(alive), len(computed), jobs, flush=True)
        time.sleep(0.5)


messages.make_scene, host.Host.__init__ = counted_scene, counted_host
threading.Thread(target=report, daemon=True).start()
server.serve(port=int(sys.argv[1]), open_browser=False)
