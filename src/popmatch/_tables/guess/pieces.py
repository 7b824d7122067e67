"""A cell taken apart at any mark, before it is known which one parts its names."""

import re

from .. import vocabulary
from ..cells.sheet import Listed

MARKS = re.compile(r"[;>\n|,=]")


def pieces(cell: str) -> list[str]:
    """The parts of a cell that may be a whole ranking."""
    if type(cell) is Listed:
        return [name for tier in cell.tiers for name in tier]
    parts = [piece.strip() for piece in MARKS.split(cell) if piece]
    if cell[:1] + cell[-1:] in ("[]", "()", "{}"):
        parts += [piece.strip("[](){}'\" ") for piece in parts]
    return list(map(vocabulary.unnumbered, parts))
