"""An exchange in which someone gains and no applicant loses, in words."""

import numpy as np

from .._base.words import listing, ordinal, show
from .._engine.solution import Solution
from .._model.graph import Ints, without


def exchange_in_words(solution: Solution, better: Ints) -> list[str]:
    """One line for each applicant whose partners differ at the left slots `better`, in the order of names."""
    s, lines = solution.indexed.choosers, []
    lost, gained = (
        _described(Solution(solution.problem, np.sort(without(own, other))), s)
        for own, other in ((solution.slots, better), (better, solution.slots))
    )
    for v, places in gained.items():
        who = show(solution.indexed.names[s][v])
        if v in lost:
            lines.append(f"{who} moves from {listing(lost[v])} to {listing(places)}.")
        else:
            lines.append(f"{who} gains a seat at {listing(places)}.")
    return sorted(lines)


def _described(pairs: Solution, s: int) -> dict[int, list[str]]:
    """For each on side `s` who has some of the pairs: their partners, and which choice each is."""
    found: dict[int, list[str]] = {}
    partners = pairs.indexed.named(1 - s, pairs.ids[1 - s])
    for v, partner, rank in zip(pairs.ids[s].tolist(), partners, pairs.rank_cells(s), strict=True):
        choice = f"{ordinal(rank)} choice" if rank else "not listed"
        found.setdefault(v, []).append(f"{show(partner)} ({choice})")
    return found
