"""Which column of a table names the participant that each row is about."""

from collections.abc import Set

from ..._base.errors import InputError
from ..._model.names import fold
from .. import vocabulary
from .sample import Sample

_ROWS_SAMPLED = 400
#: At each end of a very wide table.
_COLUMNS_TRIED = 100


def take_names(table: Sample, expected: Set[str], foreign: Set[str] = frozenset()) -> tuple[int, ...]:
    """Take the column of names from the free ones, or two if they hold the given and the family name.

    Other tables speak of the `expected` names, and the `foreign` ones are the other side's. Both are folded.
    """
    candidates: list[tuple[int, ...]] = [(c,) for c in table.free()]
    del candidates[_COLUMNS_TRIED:-_COLUMNS_TRIED]
    parts = {vocabulary.name_part(table.headers[c]): c for (c,) in candidates}
    bare = {fold(table.headers[c]): c for (c,) in candidates}
    if bare.keys() >= {"first", "last"} and len(table.different((bare["first"],))) < len(table.data):
        parts = {"given": bare["first"], "family": bare["last"], **parts}
    if "given" in parts and "family" in parts:
        candidates[:0] = [(parts["given"], parts["family"]), (parts["family"], parts["given"])]
    if not candidates:
        raise InputError(table.sheet.fault("which-column", "there is no column of names", field="name"))

    def merit(columns: tuple[int, ...]) -> tuple[int, ...]:
        cells, header = table.names(columns, table.data[:_ROWS_SAMPLED]), table.headers[columns[0]]
        names, likeness = set(map(fold, cells)) - {""}, vocabulary.name_likeness(header)
        counting = all(name.isdigit() for name in names)
        possible = likeness > 0 or not vocabulary.is_aside(header)
        possible &= 2 * len(set(cells) - {""}) > len(cells) or len(cells) < 4
        if not (counting or likeness > 3 or columns[0] == table.filled[0]):
            possible &= 2 * len(names & foreign) <= len(names)
        shared = len(names & expected) if possible else 0
        agreed = 2 * shared > len(names)
        # Row numbers agree with any table that holds small numbers, so even a few names that agree go first.
        return (
            agreed and not counting,
            shared > 0 and not counting,
            agreed and likeness > 1,
            possible,
            likeness,
        )

    best = max(candidates, key=merit)
    table.used.update(best)
    return best
