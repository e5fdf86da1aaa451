"""The `wolfe-explorer` command. Panel, SciPy and matplotlib load only in the commands that need them."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

import click
from click import Choice, option

from explorer.compare.rate import measure_rate
from explorer.engine.defaults import settle_options
from explorer.engine.search import Search
from explorer.export import optimum, table, terminal
from explorer.problem import limits
from explorer.problem.arguments import parameter_table
from explorer.problem.bands import widened
from explorer.problem.errors import ProblemError, ProblemWarning, collected_warnings, excerpt
from explorer.problem.files import read_problem
from explorer.problem.model import Problem, compiled, with_values
from explorer.problem.options import NUMBERINGS, STARTS, GivenOptions, checked_options
from explorer.problem.presets import load, preset, preset_names
from explorer.solver.signs import missing_signs

INTERRUPTED = 130  # 128 + SIGINT, as shells report it


class Commands(click.Group):
    """Opens the app when no command is named, and turns a refusal into one message."""

    def main(self, *args: Any, **options: Any) -> Any:
        # On Windows click would take the formula x*y for a pattern of file names.
        options["windows_expand_args"] = False
        return super().main(*args, **options)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        terminal.tolerate_narrow_encodings()
        if not args or args[0] not in (*self.commands, "-h", "--help", "--version"):
            if args and not args[0].startswith("-") and not os.path.exists(args[0]):
                near = get_close_matches(args[0][:80].lower(), [*self.commands, *preset_names()], n=1)
                if near and near[0] in self.commands:
                    raise click.UsageError(
                        f"There is no command {excerpt(args[0])}. Did you mean {near[0]!r}?"
                    )
            args = ["serve", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ProblemError as error:
            raise click.ClickException(table.printable(str(error))) from None
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            raise  # click ends quietly
        except (OSError, MemoryError) as error:
            raise click.ClickException(table.printable(str(error) or "Out of memory.")) from None


def number(text: str) -> int | float:
    """A limit, which may be written as 1e12."""
    with suppress(ValueError):
        return int(text)
    return float(text)


def together(*decorators: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


problem_options = together(
    click.argument("source", metavar="[PROBLEM]", nargs=-1),
    option("--maximize", "--maximise", metavar="FORMULA", multiple=True, help="Instead of PROBLEM."),
    option("--minimize", "--minimise", metavar="FORMULA", multiple=True, help="Instead of PROBLEM."),
    option("--subject-to", metavar="FORMULA", multiple=True, help="A constraint; may be repeated."),
    option("--integer/--no-integer", default=None, help="Make every variable an integer, or none."),
    option("--integers", metavar="NAMES", multiple=True, help="Make only these integers, as in x,y."),
    option(
        "--set", "values", metavar="NAME=VALUE", multiple=True, help="A parameter's value; may be repeated."
    ),
    option("--band", type=float, metavar="WIDTH", help="Widen each equality a = b to |a - b| <= WIDTH."),
)
fit_options = together(
    option("--fit/--no-fit", default=None, help="Move the lattice onto the bounds."),
    option("--frame", metavar="LOW:HIGH,…", help="Move it onto this box instead, as in 0:200,0:150."),
)
search_options = together(
    option("--blocks", type=int, metavar="N", help="How many blocks of the sequence to search."),
    option("--stride", type=int, metavar="M", help="Try every Mth member; 2 is the P_2k acceleration."),
    option("--numbering", type=Choice(NUMBERINGS, False), help="paper counts the paper's repeats in k."),
    option("--start", type=Choice(STARTS, False), help="paper takes P_0 as x_0 even outside S."),
    option("--workers", type=int, metavar="N", help="Threads; by default one for each core."),
    option("--max-points", type=number, metavar="N", help="Refuse a run with more points in its bounds."),
    option("--max-records", type=number, metavar="N", help="Refuse a run that accepts more points."),
)
lesson_option = option(
    "--lesson",
    "lessons",
    type=Path,
    metavar="FILE",
    multiple=True,
    help="A lesson file to add; may be repeated.",
)


def _problem(given: dict[str, Any]) -> Problem:
    """The problem that the command line states. Its options are taken out of `given`."""
    band = given.pop("band")
    if frame := given.pop("frame", None):
        given["fit"] = checked_options({"fit": frame})["fit"]
    source, constraints = given.pop("source"), given.pop("subject_to")
    objectives = [(sense, text) for sense in ("maximize", "minimize") for text in given.pop(sense)]
    integer, names = given.pop("integer"), " ".join(given.pop("integers"))
    if source and (objectives or constraints or len(source) > 1):
        raise ProblemError(
            f"{excerpt(source[-1])} is one argument too many. Give one preset or file, or else formulas in "
            'quotes, as in --maximize "x + y" --subject-to "x, y <= 1". --integers names integer variables.'
        )
    if not source and len(objectives) != 1:
        raise ProblemError(
            "Name a preset or a problem file, or give exactly one of --maximize and --minimize. "
            "`wolfe-explorer presets` lists the presets."
        )
    if names and integer is False:
        raise ProblemError("Give --integers or --no-integer, not both.")
    values = parameter_table(",".join(given.pop("values")))
    with _printed_warnings() as found:
        if source:
            problem = _with_values(_opened(source[0]), values)
            found[:] = [each for each in found if each in compiled(problem).warnings or not each.caveat]
        else:
            problem = Problem(subject_to=constraints, parameters=values, **dict(objectives))
    with collected_warnings():
        problem = problem.replace(integer=names or integer) if names or integer is not None else problem
        problem = problem if band is None else widened(problem, band)
    if missing := missing_signs(problem):
        _print_warning(missing)
    return problem


def _with_values(problem: Problem, values: dict[str, float | str]) -> Problem:
    """A name that a statement gave no value, and so made a variable, can get one too."""
    with collected_warnings():
        if values.keys() <= {*problem.parameters, *problem.variables}:
            return problem.replace(parameters=values)
        return with_values(problem, values)


def _opened(source: str) -> Problem:
    if source == "-":
        return read_problem(sys.stdin.buffer.read(limits.FILE_BYTES + 1))
    return load(source)


@contextmanager
def _printed_warnings() -> Iterator[list[ProblemWarning]]:
    with collected_warnings() as found:
        yield found
    for warning in found:
        _print_warning(warning)


def _print_warning(warning: ProblemWarning) -> None:
    click.echo(table.printable(f"Warning: {warning}"), err=True)


@click.group(
    cls=Commands,
    subcommand_metavar="[PROBLEM | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="wolfe-explorer")
def main() -> None:
    """Wolfe's Universal Algorithm: try every point of a dense lattice and keep the best.

    With no command it opens the app; `serve --help` lists those options.
    PROBLEM is a preset's name, a file (.toml, .txt, .lp or .mps), or - for standard input.
    """


@main.command()
@click.argument("source", metavar="[PROBLEM]", required=False)
@option("--address", default="127.0.0.1", show_default=True, help="Where to listen.")
@option("--port", type=click.IntRange(0, 65535), default=5006, show_default=True)
@option("--no-browser", is_flag=True, help="Do not open a browser.")
@option("--allow-host", metavar="HOST", multiple=True, help="A name that visitors use; may be repeated.")
@lesson_option
def serve(source: str | None, no_browser: bool, allow_host: tuple[str, ...], **given: Any) -> None:
    """Open the app in a browser."""
    with _printed_warnings():
        problem = source if source is None or source in preset_names() else _opened(source)
    from explorer.ui.server import serve as open_app

    open_app(problem, open_browser=not no_browser, origins=allow_host, **given)


@main.command()
@problem_options
@fit_options
@search_options
@option("--format", "form", type=Choice(["table", "json", "csv"], False), default="table")
def run(form: str, **given: Any) -> None:
    """Search, and print the accepted points. Ctrl-C prints the best so far."""
    problem = _problem(given)
    job = Search(problem, **given)
    finished = terminal.watch(job)
    result = job.result()
    if not finished:
        click.echo("Interrupted. This is the best so far.", err=True)
    if form == "csv":
        click.echo(table.as_csv(result).encode(), nl=False)  # data stays UTF-8 on any console
    elif form == "json":
        terminal.show(table.as_json(result))
    else:
        caveats = "".join(f"{line}\n" for line in optimum.caveats(problem))
        terminal.show(table.as_text(result) + table.printable(caveats))
    if not finished:
        raise SystemExit(INTERRUPTED)


@main.command()
@problem_options
@option("--format", "form", type=Choice(["table", "json"], False), default="table")
@option(
    "--why", is_flag=True, help="Add every optimum, each constraint's price, or the constraints that clash."
)
def solve(form: str, why: bool, **given: Any) -> None:
    """Find the true optimum, and prove it where that can be done."""
    describe = optimum.optimum_json if form == "json" else optimum.optimum_text
    terminal.show(describe(_problem(given), why))


@main.command()
@click.argument("source", metavar="[PROBLEM]", required=False)
@option("-o", "--output", metavar="DIR", required=True, help="A new or empty folder, or an earlier site.")
@lesson_option
def site(source: str | None, output: str, lessons: tuple[Path, ...]) -> None:
    """Write the app as a folder for any static host."""
    with _printed_warnings():
        problem = None if source is None else _opened(source)
    from explorer.website.build import build_site

    build_site(Path(output), problem, lessons)


@main.command()
def presets() -> None:
    """List the problems that come with the explorer."""
    names = preset_names()
    width = max(map(len, names))
    for name in names:
        problem = preset(name)
        terminal.show(table.printable(f"{name:{width}}  {len(problem.variables)}D  {problem.title}\n"))


@main.command()
@problem_options
@fit_options
@search_options
@option("-o", "--output", metavar="FILE", required=True, help="A .html, .gif, .png or .csv file.")
@option("--theme", type=Choice(["light", "dark"], False), default="light", show_default=True)
@option("--lessons", is_flag=True, help="Put the lessons and the presets in the .html file too.")
@option("--lesson", metavar="FILE", multiple=True, help="The same, with this lesson too; may be repeated.")
def export(output: str, theme: str, lessons: bool, lesson: tuple[str, ...], **given: Any) -> None:
    """Save a run as a page, an animation, a picture or a table."""
    problem = _problem(given)
    options = checked_options(given)
    if lessons or lesson:
        from explorer.website.build import save_lecture

        return save_lecture(problem, output, tuple(map(Path, lesson)), theme, GivenOptions.of(options))
    from explorer.export.save import save

    save(problem, output, theme=theme, **options)


@main.command()
@problem_options
@fit_options
@option("--budget", type=int, metavar="N", help="Evaluations of f that each method may use.")
@option("--seed", type=int, metavar="S", help="Seed for the methods that use chance.")
@option("--repeats", type=int, metavar="R", help="Runs of each random method.")
@option("--format", "form", type=Choice(["table", "json"], False), default="table")
@option("--rate", is_flag=True, help="Also print the convergence rate, and the cost of three more digits.")
@option("-o", "--output", metavar="FILE", help="Save the race instead, as a .html, .png or .csv file.")
@option("--theme", type=Choice(["light", "dark"], False), default="light", show_default=True)
def race(form: str, rate: bool, output: str | None, theme: str, **given: Any) -> None:
    """Race Wolfe's algorithm against real optimisers."""
    problem = _problem(given)
    if (fit := given.pop("fit")) is not None:
        problem = problem.replace(search={**problem.search, "fit": fit})
    if output is not None and (rate or form == "json"):
        raise ProblemError("--output saves the race alone. Leave it out to print --rate or --format json.")
    from explorer.compare.race import race as run_race
    from explorer.compare.report import as_json, as_text

    run = partial(run_race, problem, **{name: value for name, value in given.items() if value is not None})
    if output is not None:
        from explorer.export.save import save_race

        save_race(run, output, theme)
        return
    result, measured = run(), measure_rate(problem, settle_options(problem, {})) if rate else None
    text = as_json(result, measured) if form == "json" else table.printable(as_text(result, measured))
    terminal.show(text.rstrip("\n") + "\n")
