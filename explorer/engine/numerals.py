"""Numbers as text, including a k with more digits than `str` will print."""

from decimal import Decimal
from fractions import Fraction

SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def exact(number: int) -> str:
    """Every digit."""
    return str(Decimal(number))


def brief(number: int) -> str:
    """4,347 while that can be read, and 4.38 × 10⁸⁸ after."""
    if number < 10**15:
        return f"{number:,}"
    mantissa, exponent = f"{Decimal(number):.2e}".split("e+")
    return f"{mantissa} × 10{exponent.translate(SUPERSCRIPTS)}"


def coordinate(x: float, block: int) -> str:
    """A fraction such as 25/14 if x is one of its block's, else a decimal, as `fit` gives."""
    if abs(x) < 1e9:
        fraction = Fraction(round(x * 2 * block), 2 * block)
        if float(fraction) == x:
            return str(fraction)
    return f"{x:.12g}"


def point(x: tuple[float, ...], block: int) -> str:
    text = ", ".join(coordinate(each, block) for each in x)
    return text if len(x) == 1 else f"({text})"
