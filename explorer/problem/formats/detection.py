"""Tells from its content what a text is, and hands it to the reader for that."""

import re
from collections.abc import Collection
from pathlib import PurePath
from typing import Any

from explorer.problem.errors import ProblemError, ProblemWarning, collected_warnings, warn
from explorer.problem.formats import cplex, lp_solve
from explorer.problem.formats.linear import LinearModel, as_reading
from explorer.problem.formats.mps import read_mps
from explorer.problem.formats.problem_file import arguments_of, read_toml, text_of, unfenced
from explorer.problem.reading import Reading, read_statement
from explorer.problem.reading.vocabulary import identity

_LINE = r"(?im)^[ \t]*+"
_PROBLEM_FILE = re.compile(
    _LINE + r"""["'“‘]?m(?:ax|in)imi[sz]e["'”’]?[^\S\n]*+=[^\S\n]*+(?:["'“”„‘’‚]|[-+.\de]++\s*$)"""
)
_KEY = re.compile(_LINE + r"""[\w -]{1,40}=[ \t]*+(?:["'“]|\[(?![-\d]))""")
_SENSE = re.compile(r"(?i)max|min")
_MPS = re.compile(_LINE + r"ROWS[ \t]*$"), re.compile(_LINE + r"(?:COLUMNS|ENDATA)[ \t]*$")
_END = re.compile(_LINE + r"end[ \t]*$")
_LP_SOLVE = re.compile(r"(?i)\s*+m(?:ax|in)(?:imi[sz]e)?:")
_LP_SOLVE_SECTION = re.compile(r"(?i);\s*+(?:int|bin|sec|sin|sos[12]?|free)\s")
_EXPORT = "Save the model as an LP or MPS file ({}) and open that"
#: Modelling languages that are not read, by what gives them away, with what to do.
_FOREIGN = {
    "AMPL or GNU MathProg": (
        r"(?m)(?:^|;)[ \t]*+(?:var|param|set)[ \t]++\w++[^;\n]{0,200}+;|^[ \t]*+solve;",
        _EXPORT.format("write mmodel; in AMPL, or glpsol --wlp"),
    ),
    "GAMS": (
        r"(?i)=[lge]=|\bsolve\s++\w++\s++(?:using|m(?:ax|in)imizing)\b",
        _EXPORT.format("GAMS does so with its solver CONVERT"),
    ),
    "Mathematica": (
        r"\b(?:N?(?:Arg)?M(?:ax|in)(?:imize|Value)|N?ArgM(?:ax|in)|FindM(?:ax|in)imum|Linear(?:Programming|Optimization))\[",
        "Take the objective and the constraints out of their brackets",
    ),
    "LINGO": (
        _LINE + r"(?:model:|m(?:ax|in)[ \t]*+=[^;\n]{1,1000}+;)|@(?:gin|bin|free|bnd|sum|for)\(",
        _EXPORT.format("LINGO exports MPS"),
    ),
}
_LINDO = _LINE + r"(?:\d++\)|!|(?:gin|int|inte|free|sub|slb)[ \t]++\w)"
_LINDO_ADVICE = "Its variables are at least 0 and its < means <=. Save it as an MPS file and open that"


def arguments_in(data: bytes | str, name: str = "") -> dict[str, Any] | Reading:
    """What the contents of a file called `name` say: the arguments of `Problem`, or else its finished trees.

    The name settles what the contents leave open.
    """
    suffix, whole = PurePath("_" + name).suffix.lower(), text_of(data)
    try:
        text = unfenced(whole)
    except ProblemError:
        if suffix in (".toml", ".lp", ".mps") or _PROBLEM_FILE.search(whole):
            raise
        return read_statement(whole)
    if suffix == ".toml" or _PROBLEM_FILE.search(text):
        return arguments_of(read_toml(data))
    if all(pattern.search(text) for pattern in _MPS) or (suffix == ".mps" and not _is_lp(text)):
        return as_reading(read_mps(text))
    if not whole.strip():
        raise ProblemError("The problem is empty. State one, as in max x + y s.t. x, y <= 1.", "objective")
    if _KEY.search(text) and suffix != ".lp" and not _SENSE.match(text.lstrip()):
        return arguments_of(read_toml(data))
    model = _model(text, suffix)
    return as_reading(model) if model else read_statement(whole)


def _model(text: str, suffix: str) -> LinearModel | None:
    """The model, if the text is in an LP format."""
    bare = re.sub(r"(?m)^[ \t]*+\\[ *].*|#.*", "", lp_solve.COMMENT.sub(" ", text))
    if not _LP_SOLVE.match(bare):
        for language, (pattern, advice) in _FOREIGN.items():
            if re.search(pattern, bare):
                raise _foreign(language, advice)
    if _END.search(text) and (suffix == ".lp" or _is_lp(text)):
        model = _cplex(text)
        is_certain = suffix == ".lp" or cplex.COMMENT.search(text)
        for word in () if is_certain else _doubtful(_END.sub("", text), model.columns):
            message = f"'{word}' was taken as a variable of its own, since 'End' marks the text as CPLEX LP."
            warn(ProblemWarning(f"{message} If it is not one, correct it or delete 'End'."))
        return model
    if suffix == ".lp":
        is_lp_solve = ";" in cplex.COMMENT.sub("", bare) or _LP_SOLVE.match(bare) or "/*" in text
        return lp_solve.read_lp_solve(text) if is_lp_solve else _cplex(text)
    return _pasted_lp_solve(text, bare) if _LP_SOLVE.match(bare) and bare.rstrip().endswith(";") else None


def _doubtful(text: str, columns: Collection[str]) -> list[str]:
    """The names that a solver's format takes as variables, and a reader of the same text might not."""
    try:
        stated = read_statement(text)
    except ProblemError:
        return []
    variables, found = {identity(name) for name in (*stated.variables, *stated.definitions)}, stated.warnings
    words = [name for name in columns if name.replace("_", "").isalpha() and name not in ("e", "pi")]
    return [
        name
        for name in columns
        if (name in words and identity(name) not in variables)
        or any(str(warning).startswith(f"'{name}' was taken as a variable") for warning in found)
    ]


def _is_lp(text: str) -> bool:
    return bool(
        _END.search(text) and re.match(r"(?i)\s*+(?:!.*\s*+)*+m(?:ax|in)", cplex.COMMENT.sub("", text))
    )


def _foreign(language: str, advice: str) -> ProblemError:
    return ProblemError(
        f"This looks like {language}, which is not read. {advice}, or state the problem as in "
        "max 3x + 2y s.t. x + y <= 4, x, y >= 0."
    )


def _cplex(text: str) -> LinearModel:
    """LINDO's simplest models are CPLEX LP too, and mean the same."""
    try:
        return cplex.read_cplex(text)
    except ProblemError:
        if re.search(_LINDO, text) and not re.search(r":", cplex.COMMENT.sub("", re.sub("!.*", "", text))):
            raise _foreign("LINDO", _LINDO_ADVICE) from None
        raise


def _pasted_lp_solve(text: str, bare: str) -> LinearModel | None:
    """The model, unless the text only has lp_solve's punctuation: "max: xy; x + y <= 4;" is no LP."""
    is_certain = "/*" in text or bool(_LP_SOLVE_SECTION.search(bare))
    with collected_warnings() as found:
        try:
            model = lp_solve.read_lp_solve(text)
        except ProblemError:
            if is_certain:
                raise
            return None
    letters = {name for name in model.columns if len(name) == 1} | set("xyz")
    has_product = any(len(name) > 1 and (set(name) <= letters or "/" in name) for name in model.columns)
    if not is_certain and (found or has_product or _doubtful(text, model.columns)):
        return None
    assumed = [name for name, column in model.columns.items() if column.low == 0]
    if not is_certain and any(not re.search(rf"{re.escape(name)} *>=? *0", bare) for name in assumed):
        message = (
            "This was taken as lp_solve's LP format, where every variable is at least 0 unless it is free."
        )
        found.append(ProblemWarning(f"{message} If that is not meant, delete the bound."))
    for warning in found:
        warn(warning)
    return model
