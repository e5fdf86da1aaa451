"""Numbers as text, including a k with more digits than `str` will print."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from math import floor, isfinite, log10

SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def exact(number: int) -> str:
    """Every digit."""
    return str(Decimal(number))


def brief(number: int) -> str:
    """4,347 while that can be read, and 4.38 × 10⁸⁸ after."""
    if number < 10**15:
        return f"{number:,}"
    mantissa, exponent = f"{Decimal(number):.2e}".split("e+")
    return scientific(mantissa, int(exponent))


def decimal(value: float, digits: int = 7, plain: tuple[float, float] = (1e-4, 1e15)) -> str:
    """49,000, −0.01387368 or 3.4 × 10⁻⁷, without trailing zeros. A whole part is not rounded.

    A half is rounded up, as at school and in JavaScript.
    """
    if not isfinite(value):
        return f"{value}".replace("inf", "∞").replace("-", "−")
    if value and not plain[0] <= abs(value) < plain[1]:
        mantissa, exponent = f"{_rounded(value, digits):e}".split("e")
        return scientific(mantissa, int(exponent))
    return f"{_rounded(value + 0.0, max(digits, len(str(int(abs(value)))))):,f}".replace("-", "−")


def _rounded(value: float, digits: int) -> Decimal:
    return Context(max(1, digits), ROUND_HALF_UP).normalize(Decimal(float(value)))


def simplest(low: float, high: float) -> float:
    """The number with the fewest digits from `low` to `high`."""
    if low <= 0 <= high:
        return 0.0
    roundings = (float(f"{low / 2 + high / 2:.{places}e}") for places in range(16))
    return next((each for each in roundings if low <= each <= high), low / 2 + high / 2)


def known(value: float, other: float, digits: int = 7) -> str:
    """`value`, to the digits that are known if the truth lies between it and `other`."""
    gap = abs(other - value)
    if not gap:
        return decimal(value, digits)
    if abs(value) <= gap:
        return "0"
    sure = floor(log10(abs(value))) - floor(log10(gap))
    return decimal(float(f"{value:.{max(1, sure) - 1}e}") if sure < 16 else value, digits)


def rounded_away(bound: float, direction: int, digits: int = 7) -> str:
    """A bound that is still one: rounded up if `direction` is 1, and else down."""
    context = Context(digits, ROUND_CEILING if direction > 0 else ROUND_FLOOR)
    return decimal(float(context.create_decimal(bound)), digits)


def scientific(mantissa: str, exponent: int) -> str:
    return f"{mantissa.replace('-', '−')} × {power_of_ten(exponent)}"


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(SUPERSCRIPTS)}"


def percentage(share: float) -> str:
    """Two digits, or more where those would round to 100%."""
    return f"{decimal(100 * share, 5 if 0.995 <= share < 1.05 else 2)}%"


def box(variables: Sequence[str], bounds: Sequence[tuple[float, float]]) -> str:
    """0 ≤ x, y ≤ 10; −5 ≤ z ≤ 5."""
    groups: dict[tuple[float, float], list[str]] = {}
    for name, ends in zip(variables, bounds, strict=True):
        groups.setdefault(ends, []).append(name)
    return "; ".join(
        f"{decimal(low, 10)} ≤ {', '.join(names)} ≤ {decimal(high, 10)}"
        for (low, high), names in groups.items()
    )


def named(variables: Sequence[str], x: Sequence[float], digits: int | Sequence[int] = 6) -> str:
    """x = 130, y = 20. `digits` are those of all the numbers, or of each."""
    each = [digits] * len(x) if isinstance(digits, int) else digits
    return ", ".join(f"{name} = {decimal(a, n)}" for name, a, n in zip(variables, x, each, strict=True))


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
