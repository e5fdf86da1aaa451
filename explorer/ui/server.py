"""The server behind the `wolfe-explorer` command."""

import errno
import ipaddress
import os
import socket
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from urllib.parse import urlsplit

import psutil
from panel.io.server import get_server

from explorer.page.lessons import with_course
from explorer.page.messages import Visit, as_problem
from explorer.page.state import PageState
from explorer.problem.errors import ProblemError, excerpt
from explorer.problem.model import Problem
from explorer.problem.progress import unwatched
from explorer.ui.host import TITLE, prepare_shared, visit

#: A visitor's session is dropped this long after they leave, or if their page never connects.
LINGER_MILLISECONDS = 20_000


def serve(
    problem: Problem | str | None = None,
    address: str = "127.0.0.1",
    port: int = 5006,
    open_browser: bool = True,
    origins: Sequence[str] = (),
    lessons: Sequence[str | os.PathLike[str]] = (),
) -> None:
    """Serve the app until Ctrl-C. `origins` are further host names by which visitors reach it."""
    start = Visit(as_problem(problem), with_course(lessons))
    prepare_shared(PageState(start.home), unwatched)  # a problem that the page cannot show is refused here
    port = port or _free_port(address)
    hosts = _own_hosts(address.lower())
    allowed = [each for name in origins for each in _origins(name, port)]
    try:
        server = get_server(
            lambda: visit(start),
            address=address,
            port=port,
            title=TITLE,
            location=False,  # the page keeps its own address
            websocket_origin=[*(f"{host}:{port}" for host in hosts), *allowed],
            unused_session_lifetime_milliseconds=LINGER_MILLISECONDS,
            check_unused_sessions_milliseconds=LINGER_MILLISECONDS // 6,
            start=False,
        )
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise ProblemError(
                f"Port {port} is already in use. Choose another with --port.", "port"
            ) from None
        raise ProblemError(f"Cannot listen on {address}, port {port}: {error.strerror or error}.") from None
    except ValueError as error:
        raise ProblemError(f"Cannot serve those hosts: {error}") from None
    own = f"http://{hosts[0]}:{port}/"
    print(f"The explorer is at {own} (Ctrl-C stops it)", flush=True)
    for host in [*origins, *(hosts[2:] if hosts[0] == "localhost" else ())]:
        place = host if "//" in host else f"http://{host if ':' in host else f'{host}:{port}'}/"
        print(f"Others can open {place}", flush=True)
    if open_browser:
        server.io_loop.add_callback(server.io_loop.run_in_executor, None, webbrowser.open, own)
    server.start()
    with suppress(KeyboardInterrupt):
        server.io_loop.start()


def _origins(name: str, port: int) -> list[str]:
    """Bokeh's patterns for a name, a NAME:PORT or an address that visitors type.

    A browser writes an origin in small ASCII letters, and without the port if that is its scheme's usual one,
    as behind a proxy. Bokeh then takes it for 80, even with https.
    """
    try:
        parts = urlsplit(name.strip() if "//" in name else f"//{name.strip()}")
        host, colon, own = parts.netloc.lower().partition(":")
        if not host or "@" in parts.netloc or (colon and not (own == "*" or parts.port)):
            raise ValueError
        host = host.encode("idna").decode()
    except ValueError:
        raise ProblemError(f"--allow-host takes a name or NAME:PORT, not {excerpt(name)}.") from None
    ports = [own] if own else ["80"] if parts.scheme else [str(port), "80"]
    if own == "443":
        ports.append("80")
    return [f"{host}:{each}" for each in ports]


def _own_hosts(address: str) -> list[str]:
    """The names under which a browser may open the page, the one for this machine first."""
    local = ["localhost", "127.0.0.1"]
    if address in local:
        return [address, *(host for host in local if host != address)]
    if address not in ("0.0.0.0", "::", ""):
        return ["localhost" if address == "::1" else address]
    cards = [each for card in psutil.net_if_addrs().values() for each in card]
    numbers = [each.address for each in cards if each.family == socket.AF_INET]
    outward = [each for each in numbers if not ipaddress.ip_address(each).is_loopback]
    return [*local, *outward, socket.gethostname().lower()]


def _free_port(address: str) -> int:
    with socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET) as probe, suppress(OSError):
        probe.bind((address, 0))
        return probe.getsockname()[1]
    raise ProblemError(f"Cannot listen on {address}.")
