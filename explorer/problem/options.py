"""The options of a search, as a caller, a problem file or a link gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np

from explorer.problem import limits
from explorer.problem.errors import ProblemError, excerpt, must_be, suggestion

#: A (low, high) for each variable: a box onto which the lattice is moved in place of the bounds.
Frame = tuple[tuple[float, float], ...]
Fit = bool | Frame

NUMBERINGS = ("compact", "paper")
STARTS = ("feasible", "paper")
CHOICES = {"numbering": NUMBERINGS, "start": STARTS}
#: The whole-number options, and the limits on those that have one.
COUNTS = ("blocks", "stride", "workers", "max_points", "max_records")
LARGEST = {"blocks": limits.BLOCKS, "workers": limits.WORKERS}
NAMES = (*COUNTS, *CHOICES, "fit")


@dataclass(frozen=True)
class Options:
    """The options that decide a run's result."""

    blocks: int
    stride: int = 1
    numbering: str = "compact"
    start: str = "feasible"
    fit: Fit = False


@dataclass(frozen=True)
class GivenOptions:
    """Those of `Options` that someone has named."""

    blocks: int | None = None
    stride: int | None = None
    numbering: str | None = None
    start: str | None = None
    fit: Fit | None = None

    @classmethod
    def of(cls, table: Mapping[str, object]) -> "GivenOptions":
        """Checked. Keys that are not these options are passed over."""
        return cls(**checked_options({name: table.get(name) for name in cls.__dataclass_fields__}))

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Limits:
    """What a search may use. None of it changes a result."""

    #: In points of a plain search. It applies where there is no `max_points`.
    work: int = limits.POINTS
    max_points: int | None = None
    max_records: int = limits.RECORDS
    workers: int | None = None

    def replaced(self, options: Mapping[str, Any]) -> "Limits":
        """With those of them that are among checked `options`."""
        return replace(self, **{name: options[name] for name in options.keys() & vars(self)})


def checked_options(options: Mapping[str, object]) -> dict[str, Any]:
    """`options` as plain values, without those that are None."""
    return {name: _checked(name, value) for name, value in options.items() if value is not None}


def _checked(name: str, value: Any) -> Any:
    if name in COUNTS:
        return checked_count(name, value, LARGEST.get(name))
    if name in CHOICES:
        if not isinstance(value, str) or value not in CHOICES[name]:
            raise must_be(name, " or ".join(map(repr, CHOICES[name])), value, name)
        return value
    if name == "fit":
        return bool(value) if isinstance(value, bool | np.bool_) else _checked_frame(value)
    hint = suggestion(str(name), NAMES) or f" The options are {', '.join(NAMES)}."
    raise ProblemError(f"There is no search option {excerpt(name)}.{hint}", "search")


def _checked_frame(value: Any) -> Frame:
    """Pairs of numbers, or a text such as "0:200,-5:5"."""
    try:
        pairs = [pair.split(":") for pair in value.split(",")] if isinstance(value, str) else value
        frame = tuple((float(low), float(high)) for low, high in pairs)
    except (TypeError, ValueError, OverflowError):
        frame = ()
    if not frame or not all(-limits.FRAME <= low <= high <= limits.FRAME for low, high in frame):
        raise must_be("fit", "true or false, or a finite low and high for each variable", value, "fit")
    return frame


def frame_text(frame: Frame) -> str:
    """As a link and the command line write it."""
    return ",".join(":".join(repr(end).removesuffix(".0") for end in ends) for ends in frame)


def checked_count(name: str, value: Any, most: int | None = None) -> int:
    """`value` as a whole number from 1 to `most`. A limit may be written as a float, such as 1e12."""
    if name.startswith("max") and isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise must_be(name, "a whole number, 1 or more", value, name)
    if most is not None and int(value) > most:
        raise ProblemError(f"{name} can be at most {most:,}, not {excerpt(value)}.", name)
    return int(value)
