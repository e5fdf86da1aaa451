"""The marks that stand around formulas: comments, Markdown, LaTeX's layout, and sets such as ℤ₊."""

import re

from explorer.problem.reading.scan.characters import RAISED
from explorer.problem.reading.words.lexicon import ABBREVIATIONS, IDEOGRAMS, IDEOGRAPH, mentions_a_sense

_GAP = r"(?: |~|\\[ ,;:])"


def _abbreviated(entry: str) -> str:
    """s.t. may be typed s. t. or s.t, though in "x <= s. t + 1" a sentence has ended."""
    letters = rf" ?\.{_GAP}?".join(entry.rstrip(".").split("."))
    return rf"{letters}(?: ?\.(?![.\d])|\b(?! *[+<>=^,]))"


ABBREVIATION = re.compile("(?i)" + "|".join(f"({_abbreviated(entry)})" for entry in ABBREVIATIONS))

#: A group in capitals is a type of token. The others are methods of the scanner.
MARKS = re.compile(
    r"(?P<comment>#.*|/\*(?:[^*]|\*(?!/))*+(?:\*/|\Z))"
    r"|(?P<ARROW>-{1,2}>|[→⟶⇒⟹↦←]|\\(?:to|(?:long)?rightarrow|Rightarrow|implies)(?![a-z]))"
    r"|(?P<FOR>∀|\\forall(?![a-z]))"
    r"|(?P<ELLIPSIS>\.(?: ?\.){1,2}|[…⋯]|\*\*\*|\\[lc]?dots[bc]?(?![a-z]))"
    r"|(?P<COLON>:(?!=)|\\colon(?![a-z]))"
    r"|(?P<SUCH>\\st\b)"
    r"|(?P<gap> {2,}|\\q?quad(?![a-z])|\\hfill(?![a-z]))"
    r"|(?P<zero_or_one>= *0 +or +1(?![\w.]| *[-+*/^<>=]))"
    r"|(?P<intersection>∩|\\cap(?![a-z]))"
)
#: The word for a sum may also name a variable, so one of these must follow: _{i=1} or {i in, or else x_i.
_LIMIT = rf"[_^{RAISED}](?:\{{[^{{}}]{{1,20}}\}}|[\w=]{{1,9}}+)"
_RANGE = rf"\}}?(?:\\limits)?(?:{_LIMIT})?(?: ?_)?[{{(](?:\d ?<=? ?)?[a-z](?:, ?[a-z])? ?(?:[=<∈]|\\in|in )"
_TERM = rf"(?:{_LIMIT}){{0,2}}[ (](?![a-z]{{2,}} )[\w (]{{0,20}}?\w[_\[]\{{?[ijk]{{1,2}}\b"
SUM = re.compile(
    r"[∑∏∫]|\\(?:sum|prod|int)(?![a-z])|int(?=_\{?\w\}?\^)"
    rf"|(?:[Ss]um|SUM|[Pp]rod|Σ|\\Sigma)(?={_RANGE}|{_TERM})"
    rf"|(?:[Pp]roduct|Π|\\Pi)(?={_RANGE})|Π(?!\S*\()(?={_TERM})"  # Π(q_i) is a profit
)
_IDEOGRAM = "|".join(IDEOGRAMS)
_LETTER = rf"(?:(?!{IDEOGRAPH})[^\W\d_])"
_END = r"-?\d{1,15}(?:\.\d{1,15})?"
#: Those of a statement only, which come first.
LAYOUT = re.compile(
    r"(?P<space>^ *+(?:`{3,}+|~{3,}+)[\w+-]*+ *+$"
    r"|^ *+(?:[-=_*─]{3,}+|\|? ?:?-{3}[-|: ]++) *+$|<!--|-->(?= *$)"
    r"|[⎧⎨⎩⎪⎰⎱€£¥₹`\"“”«»„¿]|\{\}|(?:R|US)?\\\$|Rs[. ] ?(?=\d)|[-._…]{3,40}+(?= *+\(\w+\))"
    r"|\\(?:notag|hline|noindent|nolimits|bf|it|arg|centering|middle)(?![a-z])|\\multicolumn\{\d\d?\}\{[lcr|]+\}"
    r"|\\[hv]?phantom\{(?:[^{}]|\{[^{}]*+\})*+\}|\\(?:[hv]space\*?|color)\{[^{}]*+\})"
    r"|(?P<BREAK>[①-⒛◦▪▫■□●○‣►▶➢➤✓❖◆◇\uf0a7\uf0d8]|\\\\\[-?[\d.]++[a-z]{2}\]"
    r"|\\(?:(?:sub)*section|paragraph)\*?\{[^{}]*+\}"
    r"|\\(?:item|cr|par|maketitle|newline)(?![a-z])|\\end *\{[a-zA-Z]+\*?\}"
    r"|\\begin *\{(?:array|tabular|align(?:ed)?at\*?)\} *(?:\[[a-z]\])?\{(?:[^{}]|\{[^{}]*\})*+\}"
    r"|\\begin *\{(?![pbvBV]matrix)[a-zA-Z]+\*?\}(?:\[[tbc]\])?)"
    r"|(?P<STOP>\.(?! ?\.)(?=[ \n$*)`\"”]|\\[\] ,;\\]|\Z)|[?。])"
    r"|(?P<SUCH>(?<!\S)s/t(?= +[\w(]|:|$))"
    rf"|(?P<between>(?:(?<=\b{_LETTER} )|(?<=\b{_LETTER}\d ))(?:is |lies |must be )?between {_END} and {_END}"
    r"(?= *+(?:[;)]|[,.](?!\d)|and |$)))"
    r"|(?P<underset>\\underset(?![a-z]))"
    rf"|(?P<WORD>{_IDEOGRAM}|(?:(?!{_IDEOGRAM}){IDEOGRAPH})++"
    rf"|{_LETTER}{{2,30}}+['’]{_LETTER}++|{_LETTER}['’]{_LETTER}{{2,}}+)",
    re.MULTILINE,
)
REMARK = re.compile(r"(?:%+|//+) *([^\W\d_]{3,}|)([^\n]*)")

_BRACE = r" *+\\?[{}] *+"
_DOTS = r"(?:\.\.\.|…|\\[lc]?dots)"
_COUNTING = rf"0 *, *1 *,(?: *[2-9] *,)*+ *{_DOTS}"
#: Other ways to write a domain, by what they say.
DOMAINS = re.compile(
    rf"(?P<natural>(?:∈|\\in|in\b)(?:{_BRACE}{_COUNTING}{_BRACE}"
    rf"| *(?:\\mathbb *\{{N\}}|N) *(?:∪|\\cup){_BRACE}0{_BRACE})|= *{_COUNTING}(?! *[,\w]))"
    r"|(?P<binary>0[-/]1(?= +(?:var|int|valued))|(?:(?<=are )|(?<=is )|(?<=variables ))0(?: or |[-/])1\b)"
)
WHOLE_RANGE = re.compile(
    rf"{_BRACE}(-?\d{{1,9}}) *,(?: *(-?\d{{1,9}}) *,(?: *\d+ *,)?)? *{_DOTS} *, *(\d+){_BRACE}"
)
_DECORATION = rf"[_^{RAISED}](?:\{{[^{{}}]{{1,20}}\}}|\\geq? ?0|>=? ?0|\+\+?|[-*\w])|\+\+?(?! *[\w(])|>=? ?0"
_NUMBERS = re.compile(
    rf"{_GAP}*(?:\\(?:math[a-z]{{2,3}}|Bbb) *(?:\{{ *([ZNRB]) *\}}|([ZNRB]))|\\?([ZNRB])(?![^\W_]))"
    rf"((?:{_DECORATION}){{0,3}})"
)
_MORE_SETS = re.compile(r" *(?:[*∪xXuU]|\\times|\\cup) *[\[({R\\]")
_SETS = {"Z": "integer", "N": "integer nonnegative", "R": "real", "B": "binary"}
_SIGNS = {"": "", "+": "nonnegative", "0": "nonnegative", "-": "nonpositive", "<=0": "nonpositive"}
_SIGNS |= dict.fromkeys((">=0", "+0", "0+"), "nonnegative") | dict.fromkeys(("++", ">0"), "positive")

_EMPHASIS = re.compile(
    r"(?<![\w)\]}^*])(\*\*\*?|__)(?=[^\s*_])[^*\n]{1,500}?(?<! )(\1)(?![^\s:,.;)])"
    r"|(?<!\S)(\*)[^\s*][^*\n]{1,200}+(?<![ ^])(\*)(?![^\s:,.])|(?<!\S)(_)[^\s_][^_\n]{2,200}+(_)(?![^\s:,.])"
)
_MARKER = re.compile(
    r"^ *+(%+|#\d++(?= )|#+|//+|--(?= )|>(?!=)|!(?= )|[/(]\*+|\*+/)|(\*[/)]) *+$", re.MULTILINE
)


def number_set(text: str, start: int) -> tuple[str, int] | None:
    """What the ℤ₊ at `start` says of its members, and where it ends."""
    if not (found := _NUMBERS.match(text, start)) or _MORE_SETS.match(text, found.end()):
        return None
    letter = found[1] or found[2] or found[3]
    marks = re.sub(rf"[\^{RAISED}](?:\{{ *)?(?:[1-9]\d*|[a-z])(?![^\W_])", "", found[4])  # the dimension
    marks = re.sub(r"\\ge(?:q|qslant)?", ">=", re.sub(r"\\le(?:q|qslant)?", "<=", marks))
    marks = re.sub(rf"[_^{RAISED}{{}} ]", "", marks)
    sign = "positive" if letter == "N" and marks in ("+", "*", "1") else _SIGNS.get(marks)
    return None if sign is None else (f"{_SETS[letter]} {sign}".strip(), found.end())


def markup(text: str) -> set[int]:
    """The places of a statement's emphasis, and of the marks that start a line but no comment.

    Those are the marks of a quotation and of a heading that says something, and all of them if the problem
    lies wholly in comments.
    """
    spans = [found.span(group) for found in _EMPHASIS.finditer(text) for group in range(1, 7)]
    if re.search(r"(?m)^ *+\|[-:| ]++$", text):  # a table
        spans += [bar.span() for bar in re.finditer(r"(?<!\S)\|(?!\S)", text)]
    if not re.search(r"(?<!R)(?<!US)\$", text):  # no dollar sign opens a formula
        spans += [currency.span() for currency in re.finditer(r"(?:R|US)\$", text)]
    uncommented = re.sub(r"(?m)^ *+(?:%|#|//|-- |! |\(\*).*|/\*(?:[^*]|\*(?!/))*+", "", text)
    is_in_comments = not mentions_a_sense(uncommented)
    for found in _MARKER.finditer(text):
        mark, line = found[1] or "", text[found.end() : found.end() + 200].partition("\n")[0]
        is_heading = mark.startswith("##") and bool(re.search(r"[<>=]|\\[lg]e", line))
        is_quotation = mark == ">" and not re.fullmatch(r"[-\d. ]+", line)
        if is_in_comments or is_heading or is_quotation or mark[1:].isdecimal():
            spans.append(found.span())
    return {place for start, end in spans for place in range(start, end)}
