"""Whether one name is probably another, mistyped."""

import re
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
    start = next(
        (i for i, (a, b) in enumerate(zip(name, other, strict=False)) if a != b), min(len(name), len(other))
    )
    a, b = name[start:], other[start:]
    if max(len(a), len(b)) == 1 and (name[start - 1] == "_" or (a + b).isupper()):
        return False  # steel_a and steel_b
    return a[1:] == b or a == b[1:] or a[1:] == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
