"""The marks between and around the names in a cell."""

import re

from ..._base.messages import Remedy, say
from ..apply.named import enclosure
from .sample import Sample

BETWEEN_CHOICES = (";", ">", "\n", "|", ",")


def between(table: Sample, columns: list[int]) -> str:
    """The mark between the names in these columns' cells, or ""."""
    text = "".join(cell for c in columns for cell in table.different((c,))[:5_000] if not table.knows(cell))
    return next((sign for sign in BETWEEN_CHOICES if sign in text), "")


def marks(table: Sample, columns: list[int]) -> dict[str, str]:
    """The fields that take these columns' cells apart."""
    cells = [cell for c in columns for cell in table.sample(c) if not table.knows(cell)]
    return brackets(cells, between(table, columns) or ("spaces" if _is_spaced(table, cells) else ";"))


def _is_spaced(table: Sample, cells: list[str]) -> bool:
    """Whether only spaces stand between the names: each word is known, or each list is in brackets."""
    words = [word.strip("'()[]{}") for cell in cells for word in cell.split()]
    words = list(filter(None, words))
    is_each_a_name = all(map(table.knows, words)) if table.known else _around(cells) is not None
    return is_each_a_name and len(words) > len(cells)


def _around(cells: list[str]) -> str | None:
    outer = set(map(enclosure, cells))
    return outer.pop() if len(outer) == 1 else None


def brackets(cells: list[str], split: str) -> dict[str, str]:
    """The `split`, with the marks around each whole list and around the ties in it."""
    fields = {"split": split}
    if around := _around(cells):
        fields["enclosed"], cells = around, [cell[1:-1] for cell in cells]
    # A bracket that opens a choice is no part of a name, as the one in "Optics (Dr Rao)" is.
    mark = r"\s" if split == "spaces" else re.escape(split)
    for opening, closing in ("[]", "{}", "()"):
        inside = rf"[^\{opening}\{closing}]"
        tie = rf"(^|{mark})\s{{0,9}}\{opening}(?={inside}*{mark}){inside}*+\{closing}\s*($|{mark})"
        if any(opening in cell and re.search(tie, cell) for cell in cells):
            fields["tied"] = opening + closing
    return fields


def ranking_or_tie(section: str) -> list[str]:
    """The advice for names in one cell that may be in order or not."""
    return [
        say("give {} if they are", Remedy(section, "layout", "ranking")),
        say("give {} if they are a tie", Remedy(section, "layout", "ticked")),
    ]
