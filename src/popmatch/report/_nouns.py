"""What the report calls the two sides."""

import re
from dataclasses import dataclass

from .._api.market import Market, indexed_of
from .._base.words import count, show

_IRREGULAR = {"children": "child", "people": "person", "theses": "thesis", "women": "woman", "men": "man"}

_ACCEPT = "not rank: each accepts all who list it"
_OF_THE_WHOLE = {
    "are not a two-sided market": "cannot be allocated here",
    "is a market of its own": "is allocated on its own",
    "allocation of this market": "allocation of these tables",
    "a whole market": "everything in one file",
}
#: The phrases in which the library's messages speak of the sides, or of the market.
_JARGON = re.compile(
    r'(?P<quoted>"[^"]*")'
    rf"|(?P<whole>{'|'.join(_OF_THE_WHOLE)})"
    r"|(?<=\()(?P<role>left|right)(?P<quotas> quotas)?(?=[);])"
    r'|^(?P<owner>left|right)(?= ")'
    r"|(?P<lead>\b(?:on the|[Tt]he)) (?P<side>left|right)"
    r"(?: side\b|(?='s|[.,:;]|$| that | are ))(?P<own>'s)?(?:(?P<does> does)|(?P<has> has))?"
)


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

    @property
    def title(self) -> str:
        """The heading of a column with one of them in each row."""
        return self.one[:1].upper() + self.one[1:]


def nouns(market: Market) -> tuple[Noun, Noun]:
    """The words for the left and the right: the market's labels, or else applicants and places."""
    usual = ("places", "applicants") if indexed_of(market).applicants else ("applicants", "places")
    left, right = ("".join(show(label or word)) for label, word in zip(market.labels, usual, strict=True))
    return Noun(_singular(left), left), Noun(_singular(right), right)


def _singular(plural: str) -> str:
    rest, space, last = plural.rpartition(" ")
    regular = re.sub(r"(?<=ss|ch|sh)es$|(?<=x)es$|(?<!s)s$", "", re.sub("ies$", "y", last))
    return rest + space + _IRREGULAR.get(last, regular)


def everyday(message: str, left: Noun, right: Noun) -> str:
    """A note or a fault of the library, with these nouns for the sides. What it quotes stays as it is."""
    sides = {"left": left.many, "right": right.many}

    def reworded(found: re.Match[str]) -> str:
        if found["quoted"]:
            return found[0]
        if found["whole"]:
            return _OF_THE_WHOLE[found[0]]
        if found["role"]:
            return sides[found["role"]] if not found["quotas"] else f"limits of the {sides[found['role']]}"
        if found["owner"]:
            return f"{sides[found['owner']]}:"
        lead = {"on the": "among the"}.get(found["lead"], found["lead"])
        verb = " do" if found["does"] else " have" if found["has"] else ""
        return f"{lead} {sides[found['side']]}{'’' if found['own'] else ''}{verb}"

    return _JARGON.sub(reworded, message.replace("not rank: it accepts all who list it", _ACCEPT))
