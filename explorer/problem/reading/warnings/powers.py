"""The power that a name may have been before a PDF flattened it."""

import re
from collections.abc import Sequence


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
