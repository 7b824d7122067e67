"""The marks that keep a cell of a CSV file from being run as a formula, and how they are taken off."""

import re

#: A spreadsheet would run such a cell. Guarding one that only looks guarded keeps the guard reversible.
FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
#: A spreadsheet that splits at another separator starts a cell after it, whatever the quotes. The guard there
#: is an invisible word joiner, since an apostrophe could not be told from one in a file without such guards.
INNER = r'(?=["\s\u2060]*[=+\-@])'


def unguarded(cell: str) -> str:
    """The text that was written as this cell."""
    if "\u2060" in cell:
        cell = re.sub(rf"([,;\t\r\n])\u2060{INNER}", r"\1", cell)
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell
