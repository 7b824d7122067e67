"""What the words in headers and cells mean."""

import re
from functools import lru_cache

from .names import fold


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_NTH = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth", "eleventh", "twelfth"]
_CHOICE = _set(
    "choice choices rank ranked ranking preference preferences pref option wish pick wahl wunsch choix keuze"
)
_RANK = _set("rank ranks ranking choice preference pref position order")
_SCORE = _set("score scores rating ratings rate points weight utility gpa grade mark marks")
_PERSON = _set(
    "left student applicant resident candidate pupil participant person doctor worker mentee respondent"
)
_PLACE = _set(
    "right project place hospital school centre center program programme course supervisor topic mentor"
)
_NAME = _set("name names naam nom nombre nome")
_ID = _set("id identifier number no code username")
_ASIDE = _set("timestamp time date submitted email mail comment comments note notes remarks phone total")
_QUOTAS = {
    "minimum": _set("minimum min lower"),
    "critical": _set("critical required must mandatory"),
    "capacity": _set(
        "capacity capacities cap seats places slots spots positions max maximum upper quota size"
    ),
}
_BLANKS = _set("na n/a #n/a n.a. nan null none - -- . \\n") | {""}
_FILLER = _set("the of your s your a an be placed matched is per")


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """The words and numbers of a header, in lower case. `StudentID2` has three."""
    return tuple(
        word.lower() for word in re.findall(r"[0-9]+|[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*", header)
    )


def _singular(header: str) -> set[str]:
    return {*words(header), *(word.removesuffix("s") for word in words(header))}


def is_blank(cell: str) -> bool:
    """Whether a cell says "nothing here". A declared name comes first: someone may be called Na."""
    return len(cell) < 5 and fold(cell) in _BLANKS


def choice_number(text: str) -> int | None:
    """3 for "3rd choice", "Rank 3", "preference3" or "Your third wish"."""
    found = [word for word in words(text) if len(word) < 9 or not word.isdigit()]
    if not _CHOICE.intersection(found):
        return None
    pairs = list(zip(found, [*found[1:], ""], strict=True))
    numbers = (
        [int(a) for a, b in pairs if a.isdigit() and b in ("st", "nd", "rd", "th")]
        or [_NTH.index(word) + 1 for word in found if word in _NTH]
        or [int(b) for a, b in pairs if b.isdigit() and (a in _CHOICE or a in ("no", "number"))]
        or [int(word) for word in found if word.isdigit() and int(word) < 1000][-1:]
    )
    return numbers[-1] if numbers else None


def rank_in_cell(cell: str) -> int | None:
    """The rank that a cell such as "2nd choice", "2nd" or "Second" spells out."""
    found = words(cell)
    if len(found) == 2 and found[0].isdigit() and len(found[0]) < 9 and found[1] in ("st", "nd", "rd", "th"):
        return int(found[0])
    if len(found) == 1 and found[0] in _NTH:
        return _NTH.index(found[0]) + 1
    return choice_number(cell) if len(found) <= 4 else None


def direction(header: str) -> str | None:
    """`"ranks"` or `"scores"`, if the header says which its numbers are."""
    found = set(words(header))
    # "Rank the projects (5 = best)" says something that its verb does not.
    explained = found & {"best", "highest", "lowest", "most", "least", "worst"}
    ranks, scores = (
        bool(found & {"rank", "ranks", "ranking", "choice", "position", "order"}),
        bool(found & _SCORE),
    )
    return None if ranks == scores or explained else "ranks" if ranks else "scores"


def is_value(header: str) -> bool:
    """Whether the column could hold the rank or score of a pair."""
    found = set(words(header))
    return bool(found & (_RANK | _SCORE | {"value", "priority"})) and not any(
        word.isdigit() for word in found
    )


def is_ranking(header: str) -> bool:
    return bool(set(words(header)) & (_CHOICE | _RANK))


def is_aside(header: str) -> bool:
    """Whether the column is one that forms add."""
    return bool(_ASIDE.intersection(words(header)))


def party(header: str) -> int | None:
    """0 if the header first speaks of applicants, and 1 if of places."""
    for word in words(header):
        for number, names in enumerate((_PERSON, _PLACE)):
            if word in names or word.removesuffix("s") in names:
                return number
    return None


def name_likeness(header: str) -> int:
    """How well the header suits a column of names, from 0 to 5."""
    found = _singular(header)
    if found & _NAME:
        return 5 if set(words(header)) <= _NAME | _PERSON | _PLACE | _FILLER | {"full"} else 4
    if found & {"email", "mail"}:
        return 1
    return 0 if is_aside(header) else 3 if party(header) is not None else 2 if found & _ID else 0


def name_part(header: str) -> str | None:
    """`"given"` or `"family"` for a column that holds half a name."""
    text = "".join(words(header))
    if re.search("(first|given|fore)name", text):
        return "given"
    return "family" if re.search("(last|family|sur)name", text) else None


def quota_kind(header: str) -> str | None:
    """`"capacity"`, `"minimum"` or `"critical"`, if the header is about one."""
    found = set(words(header))
    if len(found) > 6 or is_ranking(header) or found & (_SCORE | _NAME):
        return None
    return next((kind for kind, names in _QUOTAS.items() if found & names), None)


def sheet_role(name: str) -> str | None:
    """Which table a sheet's name promises, or `"notes"`."""
    found, who = _singular(name), party(name)
    if found & {"summary", "note", "readme", "instruction", "about", "info", "cover"}:
        return "notes"
    if found & {"quota", "capacity", "capacities", "seat", "minimum"}:
        return "left_quotas" if who == 0 else "right_quotas"
    if who is not None:
        return ("left", "right")[who]
    return "left" if found & (_CHOICE | {"response"}) else None
