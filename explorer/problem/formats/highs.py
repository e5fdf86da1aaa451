"""Has HiGHS read a CPLEX LP or MPS text. Whatever it would ignore is refused."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from explorer.problem.errors import ProblemError
from explorer.problem.formats.linear import Column, LinearModel, Row, check_size, line_error, unsupported

#: Warnings after which the model is still what the file says.
_HARMLESS = re.compile(r"coefficients are summed|inconsistent bounds|are summed")
_NOT_SUPPORTED = re.compile(r"(.+) (?:are )?not supported by HiGHS")


def read_with_highs(
    text: str, suffix: str, typed: str, names: Mapping[str, str], lines: Sequence[int] = ()
) -> LinearModel:
    """`typed` is the user's text. `names` and `lines` say what the names and lines of `text` are there."""
    try:
        import highspy
    except ImportError:
        message = "CPLEX LP and MPS files need the package highspy, which is not installed here."
        raise ProblemError(f"{message} Install it, or paste the problem as a statement.") from None
    highs, log = highspy.Highs(), list[str]()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.setOptionValue("large_matrix_value", 1e300)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    with TemporaryDirectory() as folder:
        (path := Path(folder, "model" + suffix)).write_text(text + "\n", "utf-8")
        try:
            status = highs.readModel(str(path))
        except UnicodeDecodeError:  # it cut one of its messages in the middle of a character
            raise ProblemError("HiGHS cannot read this file. Check its letters that are not ASCII.") from None
    for message in log:
        if message.startswith(("ERROR", "WARNING")) and not _HARMLESS.search(message):
            raise _refusal(message.replace(str(path), "the file"), typed, names, lines)
    if status == highspy.HighsStatus.kError:
        raise ProblemError("HiGHS cannot read this file, and does not say why.")

    check_size(highs.getNumCol(), highs.getNumNz())
    highs.ensureColwise()  # type: ignore[attr-defined]
    read = highs.getModel()
    lp = read.lp_
    columns = [names.get(name, name) for name in lp.col_names_]
    sense = "maximize" if lp.sense_ == highspy.ObjSense.kMaximize else "minimize"
    model = LinearModel(sense, dict(zip(columns, map(float, lp.col_cost_), strict=True)), lp.offset_)
    kinds = list(lp.integrality_) or [highspy.HighsVarType.kContinuous] * len(columns)
    for name, low, high, kind in zip(columns, lp.col_lower_, lp.col_upper_, kinds, strict=True):
        if kind in (highspy.HighsVarType.kSemiContinuous, highspy.HighsVarType.kSemiInteger):
            raise ProblemError(unsupported(f"Semi-continuous variables, such as {name[:64]},"))
        model.columns[name] = Column(low, high, kind == highspy.HighsVarType.kInteger)
    model.rows = [Row({}, low, high) for low, high in zip(lp.row_lower_, lp.row_upper_, strict=True)]
    for each, name in zip(model.rows, lp.row_names_, strict=False):
        each.name = None if name.startswith("HiGHS_R") else names.get(name, name)
    for column, row, value in _entries(lp.a_matrix_):
        model.rows[row].terms[columns[column]] = value
    # The objective has ½ x'Qx, and HiGHS keeps one triangle of Q.
    for column, row, value in _entries(read.hessian_):
        model.products[columns[column], columns[row]] = value / 2 if row == column else value
    return model


def _entries(matrix: Any) -> list[tuple[int, int, float]]:
    spans, indices, values = enumerate(pairwise(matrix.start_)), matrix.index_, matrix.value_
    return [(column, indices[k], float(values[k])) for column, (a, b) in spans for k in range(a, b)]


def _refusal(message: str, typed: str, names: Mapping[str, str], lines: Sequence[int]) -> ProblemError:
    reason = message.partition(":")[2].strip().split("\n")[0]
    if refused := _NOT_SUPPORTED.match(reason):
        reason = unsupported(refused[1].removesuffix(" are"))
    elif "tolerance" in reason:
        reason = "a coefficient is too small or too large for HiGHS. Scale its row"
    reason = reason.replace("is ignored", "would be lost")
    reason = re.sub(r"\w+", lambda word: names.get(word[0], word[0]), reason)
    advice = re.search(r"= help: (.*)", message)
    text = f"{reason[:200].rstrip('.')}{f'; {advice[1][:200]}' if advice else ''}."
    text = text[0].upper() + text[1:]
    place = re.search(r"-->.*:(\d+):\d+", message)
    if not (place and lines):
        return ProblemError(text)
    return line_error(typed, lines[min(int(place[1]), len(lines)) - 1], text)
