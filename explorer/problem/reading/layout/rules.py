"""The labels and remarks around formulas, as one ordered table of rules.

A rule is a regular expression in which each word is a kind of token, as `kinds.py` tells them apart.
`glued`, `spaced` and `wide` take no token, and say what gap comes before the next one.
"""

from typing import NamedTuple

#: Words of a pattern that stand for several.
UNIONS = {
    "name": "letter|word|tag|code|serial",
    "numeral": "number|limit",
    "noun": "unknown|quantity",
    "prose": "noun|unit|known|filler|copula|heading|lead|in|for|all|sense|mark",
    "start": "numeral|name|function|open|bar",
    "formula": "start|close|plus|minus|star|operator|pointer",
    "compared": "relation|equals",
    "end": "break|stop|comment",
    "boundary": "end|comma|and|such|lead|open|close|brace",
    "ref": "(tag|letter) glued number|tag|code|serial|star|operator|number (glued (letter|tag|function|number))?",
    "caption": "(noun|known|unit|heading) title*",
    "title": "prose|and|name|number|glued minus|open (prose|name|number|comma){1,12} close",
    "aside": "prose|and|name|numeral|comma|colon|stop|dot|minus|operator|function",
    "remarked": "(?! letter|lead|for) aside*? prose",
    "meaning": "noun|unit|known|filler|lead|in|for|all|heading|mark|(and|comma)? word (?! formula|compared)"
    "|and (?= noun|unit)|(number|name) (?= prose|end|close|(and|comma) name (equals|copula))(?! copula)",
}


class Rule(NamedTuple):
    #: "label" names the next constraint, "remark" the last one, and "decoration" nothing.
    role: str
    #: A statement that holds it between « and ». A test holds each rule to its example.
    example: str
    #: What must come before it, the pattern itself, and what must follow.
    after: str
    pattern: str
    before: str = ""
    #: If it could be something else, it holds only where two rows have a rule of this family.
    family: str = ""
    is_doubtful: bool = False
    #: Where it holds: in a "statement", a "field" or "both".
    scope: str = "statement"


_LINE = "break|label"
_CLAUSE = "break|label|stop|such|lead|colon|comma|and"
_VALUE = "numeral|name|close|bar|unit|remark"
_ANY = ""

RULES = [
    Rule("remark", "x <= 4 «# wood»", _ANY, "comment"),
    Rule("decoration", "«*» x <= 4", _LINE, "star|mark|pointer", "spaced|prose"),
    Rule("decoration", "«1)» x <= 4", _LINE, "(ref|letter) unopened", "any", scope="both"),
    Rule("decoration", "x <= 4 «2)» y <= 3", _ANY, "spaced (ref|letter) unopened"),
    Rule("decoration", "«1.» x <= 4", f"{_LINE}|such|colon", "ref stop", "spaced", "dot"),
    Rule(
        "decoration", "«a.» x + a <= 4\nb. y <= 3", _LINE, "(ref|letter) (stop|dot)", "(?! end)", "dot", True
    ),
    Rule(
        "label",
        "«(ii)» -x + y <= 2",
        _CLAUSE,
        "open (tag|code|serial) close",
        "spaced|colon|end",
        scope="both",
    ),
    Rule(
        "decoration",
        "«(2.1)» x <= 4",
        _CLAUSE,
        "open ref close",
        "spaced (?! plus|star|operator|compared)|colon|end",
    ),
    Rule(
        "decoration",
        "«(a)» x + a <= 4",
        _CLAUSE,
        "open letter close",
        "spaced (start|prose|such|minus glued)",
    ),
    Rule("label", "«R1»    x <= 4", f"{_LINE}|such", "code", "wide|spaced numeral", "code"),
    Rule("label", "«R1» x <= 4\nR2 y <= 3", _LINE, "code", "spaced (start|minus glued)", "code", True),
    Rule(
        "decoration",
        "«Exercise 2.3»: x <= 4",
        _ANY,
        "heading number{1,3} (glued (letter|tag))?",
        "end|colon|comma|close|prose|such|spaced open number? prose",
        "row",
    ),
    Rule(
        "decoration",
        "«Constraint 1 -» x <= 4\nConstraint 2: y <= 3",
        _LINE,
        "heading number (minus spaced)?",
        "spaced",
        "row",
        True,
    ),
    Rule(
        "decoration",
        "«z* =» max x",
        _LINE,
        "name (star|operator|brace|close|open (letter|tag|comma)+){0,5} equals",
        "sense",
    ),
    Rule("decoration", "«Z» (max) = x", _LINE, "letter|tag", "sense equals"),
    Rule(
        "decoration", "max «f: R^2 -> R», f(x, y) = x", _ANY, "name colon (formula|comma){1,12} pointer name"
    ),
    Rule("decoration", "find «x*» and y*", "prose|and|comma", "name glued star", "prose|and|comma|end"),
    Rule("decoration", "max«(Z)» = x", "sense", "open name close", "equals"),
    Rule("decoration", "on the set «D =» {x : x <= 4}", _ANY, "(letter|tag) equals", "brace (open|name)"),
    Rule(
        "decoration",
        "on the square «R =» [0, 1]^2",
        "known|lead",
        "(letter|tag) equals",
        "open minus? number comma",
    ),
    Rule(
        "label",
        "«Raw material:» x <= 4",
        _CLAUSE,
        "(?! lead|for|letter colon) ((?! sense) title){1,12} (?<! lead) colon",
        "break? (formula|comma)* (compared|property)",
        "name",
    ),
    Rule("label", "«a:» x + a <= 4", _LINE, "letter colon", "spaced (formula|comma)* compared", "name"),
    Rule(
        "label",
        "«Max demand:» x <= 4",
        _LINE,
        "(noun|known|sense|stop|word){2,6} colon",
        "((?! wide) formula)* relation",
        "name",
    ),
    Rule(
        "label",
        "«Whole milk:» x <= 4",
        _LINE,
        "(property noun|noun property) noun? colon",
        "formula* compared",
        "name",
    ),
    Rule(
        "label",
        "«machine 2:» x <= 4",
        "break|such",
        "(?! for|letter (spaced colon spaced|glued colon glued)|(property|filler|all|heading)+ colon)"
        "((?! compared|colon|break) any){1,30} colon",
        "(?! property|end)",
        scope="field",
    ),
    Rule(
        "label",
        "«[wood]» x <= 4",
        f"{_LINE}|such",
        "open remarked aside* close",
        "colon? formula+ compared",
    ),
    Rule(
        "remark",
        "x <= 4 «(labour hours)»",
        _ANY,
        "pointer* (open|spaced brace (?! sense|such)) remarked (aside|open aside* close)* close",
    ),
    Rule("remark", "chairs <= 4 «(chairs)»", "limit|unit", "spaced open word+ close", "end|comma"),
    Rule(
        "remark",
        "x <= 4 «(c1)»",
        _VALUE,
        "spaced open (tag|code|serial) close",
        "end|comma|and",
        scope="both",
    ),
    Rule("decoration", "x <= 4 «→ (2)»", _VALUE, "(pointer+|spaced) open ref close", "boundary|prose"),
    Rule("decoration", "x <= 4 «(a)»\na <= 3", "limit", "(pointer+|spaced) open letter close", "end"),
    Rule(
        "decoration", "x <= 4 «(2)» -y <= 3", "limit", "spaced open ref close", "spaced (start|minus glued)"
    ),
    Rule("decoration", "x <= 4«(1)»\ny <= 3(2)", "limit", "open number close", "end", "tag", True),
    Rule("remark", "x <= 4 «R1»", "limit|unit", "spaced code", "end", "serial", scope="both"),
    Rule("remark", "x <= y    «R1»", _VALUE, "(wide|pointer+|comma) (code|serial)", "end", "serial"),
    Rule("remark", "x <= y «K1»\ny <= 4 K2", _VALUE, "spaced (code|serial)", "end", "serial", True),
    Rule("remark", "x <= 4 «← wood»", _VALUE, "(pointer+|mark) (?! sense) caption", "end"),
    Rule("remark", "x <= 4«: wood»", "limit", "colon caption", "end"),
    Rule("remark", "x <= 4    «Wood»", f"{_VALUE}|comma", "wide caption", "end"),
    Rule("remark", "x <= 4 «kg of wood»", "limit", "unit+ filler noun{1,2}", "boundary"),
    Rule(
        "remark",
        "x <= 4 «Cutting and dyeing»\ny <= 3 Sewing",
        "limit",
        "(?= unit* noun) caption",
        "end",
        "caption",
        True,
    ),
    Rule(
        "label",
        "«Protein»    2x >= 4",
        f"{_LINE}|such",
        "noun (noun|unit|known|heading){0,2}",
        "wide formula+ compared",
    ),
    Rule(
        "label",
        "«protein» 2x >= 4\nfibre y >= 3",
        _LINE,
        "noun (noun|unit|known|heading){0,2}",
        "formula+ compared",
        "words",
        True,
    ),
    Rule("legend", "x «is the number of chairs»", "name|limit", "copula (filler|known)* quantity meaning*"),
    Rule(
        "legend",
        "x «= acres of wheat»",
        "name",
        "(equals|colon|denotes) (?! unknown+ (numeral|letter)) (noun|unit|known|filler|mark) meaning*",
        "end|comma|and|such|open|close",
    ),
]
