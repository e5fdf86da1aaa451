"""What a name may have been: another name, mistyped, or a power that a PDF flattened."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher


def is_slip(name: str, other: str, is_once: bool) -> bool:
    """Whether one letter is added, dropped, changed or swapped with the next, or an l stands for 1.

    A name that is used only once is judged more harshly.
    """
    if name.replace("_", "") == other.replace("_", ""):
        return True
    lookalikes = str.maketrans("lIOo", "1100")
    if name[0] == other[0] and name[1:].replace("_", "").translate(lookalikes) == other[1:]:
        return True
    if is_once and min(len(name), len(other)) > 6 and SequenceMatcher(None, name, other).ratio() > 0.8:
        return name.isalpha() and other.isalpha() and name[1:].islower()
    if min(len(name), len(other)) < 3 or (max(len(name), len(other)) < 4 and not is_once):
        return False
    if re.findall(r"\d+", name) != re.findall(r"\d+", other):
        return False
    if other in (name[:-1] + "ies", name + "es") or name in (other[:-1] + "ies", other + "es"):
        return True
    start = next(n for n in range(len(name) + 1) if name[n : n + 1] != other[n : n + 1])
    a, b = name[start:], other[start:]
    if max(len(a), len(b)) == 1 and (name[start - 1] == "_" or (a + b).isupper()):
        return False  # steel_a and steel_b
    return a[1:] == b or a == b[1:] or a[1:] == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def as_power(name: str, names: Sequence[str]) -> str:
    """x^2 for x2, or nothing, going by all the `names`, which are in the order of their first use."""
    if (growth := re.fullmatch(r"e(\d+(\D))", name)) and growth[2] in names:
        return f"e^({growth[1]})"
    if product := re.fullmatch(r"([a-z])([2-9])([a-z])", name):  # r²h
        base, power, factor = product.groups()
        is_power = not {base, factor, base + power, base + factor}.isdisjoint(names)
        return f"{base}^{power}*{factor}" if is_power and not any("1" in v for v in names) else ""
    if not (parts := re.fullmatch(r"(\D+)([2-9]|\d\d)", name)):
        return ""
    stem, digits = parts.groups()
    if f"{stem}1" in names or f"{stem}0" in names:  # x₁² comes as x12 or x21
        squares = [v for v in names if re.fullmatch(rf"{re.escape(stem)}(?:\d2|2\d)", v)]
        base = stem + digits.replace("2", "", 1)
        is_square = name in squares and len(squares) > 1 and base in names and f"{stem}11" not in names
        return f"{base}^2" if is_square else ""
    squares = [other for other in names if other[1:] == "2"]
    is_among_squares = name in squares and len(squares) > 1 and not any("1" in v for v in names)
    # A polynomial starts with its highest power, and a sum of numbered variables with the lowest.
    powers = [v for v in names if v[:-1] == stem and v[-1].isdecimal()]
    is_falling = len(stem) == 1 and name in powers and powers[0] > powers[-1]
    is_factor = any(v[:-1] == name and v[-1].isalpha() and as_power(v, names) for v in names)
    return f"{stem}^{digits}" if stem in names or is_among_squares or is_falling or is_factor else ""
