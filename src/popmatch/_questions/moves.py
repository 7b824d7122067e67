"""A chain of moves between two matchings, and its wording."""

from typing import NamedTuple

import numpy as np

from .._base.words import show
from .._engine.solution import Solution
from .._model.graph import Part
from .._model.pairs import has_slot


class Chain(NamedTuple):
    """Left slots, added and dropped in turn.

    An added pair shares its left member with the drop before it, and its right member with the one after.
    """

    moves: list[int]
    is_cycle: bool

    def in_words(self, solution: Solution) -> list[str]:
        """One line for each pair that is added to the solution, and one for each seat that stays empty."""
        indexed, size = solution.indexed, len(self.moves)
        slots = np.array(self.moves, np.int32)
        pairs = [(show(a), show(b)) for a, b in indexed.named_pairs(slots)]
        ranks = indexed.standing(0, slots).tolist(), indexed.standing(1, indexed.graph.mirror(slots)).tolist()
        places, group = indexed.graph.left.partner[slots], indexed.rules.group_of(indexed.graph.right.size)

        def feeling(t: int, new: int, old: int) -> str:
            gain = ranks[t][old] - ranks[t][new]
            return "better" if gain > 0 else "worse" if gain else "no better"

        first_added = int(has_slot(solution.slots, self.moves[0]))
        # Tell it as applicants moving between places, whichever side the applicants are on.
        s = indexed.applicants
        lines = []
        for i in range(first_added, size, 2):
            dropped = [j % size if self.is_cycle or 0 <= j < size else None for j in (i - 1, i + 1)]
            (who, place), own, theirs = (pairs[i][s], pairs[i][1 - s]), dropped[s], dropped[1 - s]
            if own is None:
                move = f"{who} gains a seat at {place}."
            else:
                move = f"{who} moves from {pairs[own][1 - s]} to {place}"
                move += f", which is {feeling(s, i, own)} for {who}."
            if theirs is None:
                lines.append(f"{move} {place} fills an empty seat.")
            else:
                voter = (
                    place if group[places[i]] < 0 else show(indexed.holders[Part.GROUPS][group[places[i]]])
                )
                leaves = f"{pairs[theirs][1 - s]} lets {pairs[theirs][s]} go"
                lines.append(f"{move} {leaves}, which is {feeling(1 - s, i, theirs)} for {voter}.")
        if not self.is_cycle and first_added:
            lines.insert(0, f"{pairs[0][1]} loses {pairs[0][0]}, and gets nobody instead.")
        if not self.is_cycle and (size - first_added) % 2 == 0:
            lines.append(f"{pairs[-1][0]} loses {pairs[-1][1]}, and gets nobody instead.")
        return lines[::-1] if s else lines
