"""What a result file says beside the certificate in it. A result holds only if the two agree."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from .._base.words import quote
from .._engine.solution import Solution
from .._model.graph import SIDES, where


def disagreements(stated: Mapping[str, Any], solution: Solution) -> Iterator[str]:
    """Where the keys of a result are not true of the certificate's matching."""
    claim, named = str(solution.goal), solution.indexed.named_pairs(solution.slots)
    pairs = {(str(a), str(b)): number for number, (a, b) in enumerate(named)}
    for key in ("pairs", "witness"):
        if key in stated and (odd := _difference(stated[key], pairs)):
            yield f'the "{key}" of the result are not those of its certificate: {odd}'
            return
    for key, value in (("goal", claim), ("shortfall", solution.shortfall), (claim, True)):
        if stated.get(key) not in (None, value):
            yield f'the result has {quote(stated[key])} for "{key}", but its certificate gives {quote(value)}'
    if "ranks" in stated and not _ranks_agree(stated, solution, pairs):
        yield 'the "ranks" of the result are not those of its pairs in this market'
    if "unplaced" in stated and not _unplaced_agree(stated["unplaced"], solution):
        yield 'the "unplaced" of the result are not those whom its pairs leave out'


def _are_twos(rows: Any) -> bool:
    return isinstance(rows, list) and all(isinstance(row, list) and len(row) == 2 for row in rows)


def _difference(rows: Any, pairs: Mapping[tuple[str, str], int]) -> str | None:
    if not _are_twos(rows):
        return "they are not a list of [left, right]"
    own, proved = Counter((str(a), str(b)) for a, b in rows), Counter(pairs.keys())
    odd = next(iter((own - proved) or (proved - own)), None)
    return odd and f"they differ at {quote(odd[0])} and {quote(odd[1])}"


def _ranks_agree(stated: Mapping[str, Any], solution: Solution, pairs: Mapping[tuple[str, str], int]) -> bool:
    rows, ranks = stated.get("pairs", []), stated["ranks"]
    if not _are_twos(ranks) or len(ranks) != len(rows):
        return False
    true = solution.rank_cells(0), solution.rank_cells(1)
    # Some files give a number for a partner who was never listed, and some none.
    return all(
        true[s][pairs[str(a), str(b)]] in (None, both[s])
        for (a, b), both in zip(rows, ranks, strict=True)
        for s in (0, 1)
    )


def _unplaced_agree(unplaced: Any, solution: Solution) -> bool:
    for s, side in enumerate(SIDES):
        if not isinstance(unplaced, dict) or not isinstance(unplaced.get(side), list):
            return False
        # Someone who has no seat may be named or not.
        left_out, alone = (
            set(map(str, solution.indexed.named(s, ids)))
            for ids in (solution.left_out(s), where(solution.counts[s] == 0))
        )
        if not left_out <= set(map(str, unplaced[side])) <= alone:
            return False
    return True
