"""What the report calls the two sides."""

import re
from dataclasses import dataclass

from .._api.market import Market, indexed_of
from .._base.words import count, show

_IRREGULAR = {"children": "child", "people": "person", "theses": "thesis", "women": "woman", "men": "man"}


@dataclass(frozen=True)
class Noun:
    one: str
    many: str

    def count(self, number: int) -> str:
        """`1 student`, `1,200 students`."""
        return count(number, self.one, self.many)

    @property
    def heading(self) -> str:
        return self.many[:1].upper() + self.many[1:]


def nouns(market: Market) -> tuple[Noun, Noun]:
    """The words for the left and the right: the market's labels, or else applicants and places."""
    usual = ("places", "applicants") if indexed_of(market).applicants else ("applicants", "places")
    left, right = ("".join(show(label or word)) for label, word in zip(market.labels, usual, strict=True))
    return Noun(_singular(left), left), Noun(_singular(right), right)


def _singular(plural: str) -> str:
    rest, space, last = plural.rpartition(" ")
    regular = re.sub(r"(?<=ss|ch|sh)es$|(?<=x)es$|(?<!s)s$", "", re.sub("ies$", "y", last))
    return rest + space + _IRREGULAR.get(last, regular)
