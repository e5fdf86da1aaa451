"""Every figure of docs/performance.md, side by side in one run: python -m benchmarks.run [PART]

It needs the test dependencies and a browser, which `python start.py test` installs, and a quiet machine.
"""

import os
import platform
from importlib import import_module
from importlib.metadata import version

import click

PARTS = ("engine", "solver", "page", "sliders", "website", "race", "classroom")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--quick", is_flag=True, help="Smaller and rougher, to see that it works.")
def main(parts: tuple[str, ...], quick: bool) -> None:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "panel", "bokeh"))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}\n")
    for part in parts or PARTS:
        import_module(f"benchmarks.{part}").measure(quick)


if __name__ == "__main__":
    main()
