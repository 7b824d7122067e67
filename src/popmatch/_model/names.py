"""Names as people type them."""

import re
import unicodedata
from collections.abc import Hashable, Iterable
from functools import cached_property

from .._base.errors import InputError
from .._base.words import listing, nearest, quote
from .graph import SIDES
from .indexed import Indexed

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_LOOKALIKES = _INVISIBLE | str.maketrans("‘’ʼ“”‐‑–—−", "'''\"\"-----")
_WHOLE = re.compile(r"([0-9]+)(?:[.,]0+)?")
_SUGGESTIONS = 10


def tidy(text: str) -> str:
    """The text without stray spaces, in composed Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(text: str) -> str:
    """What is left of a name when spaces, case, Unicode form and the spelling of a number are set aside."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", text).casefold()).translate(
            _LOOKALIKES
        )
    text = "".join(text.lower().split())
    whole = _WHOLE.fullmatch(text) if text[:1].isdigit() else None
    return (whole[1].lstrip("0") or "0") if whole else text


class NameIndex:
    """The declared names of one side."""

    def __init__(self, names: Iterable[str], side: str) -> None:
        self.names, self.side = list(names), side
        self._exact = {name: i for i, name in enumerate(self.names)}
        self._nearest: dict[str, object] = {}

    @cached_property
    def alike(self) -> dict[str, list[int]]:
        """The numbers of the names, by their folded form."""
        groups: dict[str, list[int]] = {}
        for i, name in enumerate(self.names):
            groups.setdefault(fold(name), []).append(i)
        return groups

    def find(self, text: str) -> int | None:
        """The number of the name spelled so, or else of the only one like it."""
        number = self._exact.get(text)
        if number is None and len(alike := self.alike.get(fold(text), [])) == 1:
            return None if self._is_several(text, self.names[alike[0]]) else alike[0]
        return number

    def _is_several(self, text: str, name: str) -> bool:
        """Whether the text only runs several names together into this one, as "1 2" does into "12"."""
        words = re.split("[ ,]+", text)
        return len(words) > len(re.split("[ ,]+", name)) and all(fold(word) in self.alike for word in words)

    def find_all(self, texts: list[str]) -> list[int | None]:
        """`find` of each text, quickly."""
        found = list(map(self._exact.get, texts))
        if None not in found:
            return found
        return [self.find(text) if v is None else v for text, v in zip(texts, found, strict=True)]

    def nearest(self, text: str) -> object | None:
        """The name of which the text may be a slip. The search is slow, so only the first few get one."""
        if text not in self._nearest and len(self._nearest) < _SUGGESTIONS:
            self._nearest[text] = nearest(text, self.names)
        return self._nearest.get(text)

    def lookalike_notes(self, source: str) -> list[str]:
        """A note for each group of names that only their exact spelling tells apart."""
        groups = ([quote(self.names[i]) for i in group] for group in self.alike.values() if len(group) > 1)
        return [f"{source}: {listing(names)} look alike, but count as different names." for names in groups]

    def fault(self, text: str) -> str:
        """Why `find` gave None."""
        if len(alike := self.alike.get(fold(text), [])) > 1:
            names = listing([quote(self.names[i]) for i in alike])
            return f"{quote(text)} could be any of {names} on the {self.side}: spell it exactly"
        close = self.nearest(text)
        hint = "" if close is None else f" (did you mean {quote(close)}?)"
        if not hint and re.match(r"(?i)(no|not|any)\b", text):
            hint = ": empty the cell if it stands for nobody"
        return f"{quote(text)} is not on the {self.side} side{hint}"


def name_texts(indexed: Indexed) -> tuple[list[str], list[str]]:
    """Each side's names as a file spells them, or an error if two would be spelled alike."""
    sides = []
    for side, names in zip(SIDES, indexed.names, strict=True):
        if isinstance(names, list) and set(map(type, names)) <= {str}:
            sides.append(names)
            continue
        sides.append(list(map(str, names)))
        if len(set(sides[-1])) < len(names):
            raise InputError(
                f"two names on the {side} side are spelled alike, so a file cannot tell them apart"
            )
    return sides[0], sides[1]


def find_name(indexed: Indexed, s: int, text: str) -> Hashable:
    """The declared name on side `s` that a typed name means."""
    index = NameIndex(name_texts(indexed)[s], SIDES[s])
    number = index.find(text)
    if number is None and NameIndex(name_texts(indexed)[1 - s], SIDES[1 - s]).find(text) is not None:
        raise InputError(f"{quote(text)} is not on the {SIDES[s]} side, but on the {SIDES[1 - s]}")
    if number is None:
        raise InputError(index.fault(text))
    return indexed.names[s][number]
