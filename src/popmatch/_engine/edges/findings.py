"""What has been shown of each pair, and what is still asked.

The arrays go by claim, then by `LACKS` or `HAS`, and then by the arena's left slot.
"""

from collections.abc import Callable
from copy import copy

import numpy as np

from ..._model.graph import Ints, Mask
from .arena import Arena
from .claims import Claim

#: Gives the sorted slots of a matching that has the pair at a slot.
Witnesses = Callable[[int], Ints]


def no_questions(arena: Arena) -> Mask:
    return np.zeros((len(Claim), 2, arena.graph.pairs), np.bool_)


class Findings:
    """It only grows, and holds nothing that is not proved."""

    def __init__(self, arena: Arena) -> None:
        self._has_groups = arena.has_groups
        #: The questions whose answer is yes, and those whose answer is no.
        self.shown, self.refuted = no_questions(arena), no_questions(arena)
        #: For the two claims with a `top`: no matching with a certificate answers yes.
        self.uncertified = no_questions(arena)
        self._sources: list[tuple[Claim, Witnesses]] = []
        self._source = np.full(arena.graph.pairs, -1, np.int32)

    def copy(self) -> "Findings":
        other = copy(self)
        vars(other).update({name: copy(part) for name, part in vars(self).items()})
        return other

    @property
    def open(self) -> Mask:
        return ~(self.shown | self.refuted)

    def show(
        self, claim: Claim, slots: Ints, varying: Mask | None = None, others: Witnesses | None = None
    ) -> None:
        """Record a matching that meets the claim. `others` that do differ from it in the `varying` pairs."""
        held = np.zeros(len(self._source), np.bool_)
        held[slots] = True
        answers = np.stack([~held, held])
        self._add_source(claim, held, lambda _: slots)
        if varying is not None and others is not None:
            answers |= varying
            self._add_source(claim, varying, others)
        self.shown[claim] |= answers
        self.shown[Claim.POPULAR] |= answers
        assert not (self.shown & self.refuted).any(), "a question has both answers"

    def refute(self, claim: Claim, has: int, slot: int) -> None:
        """Record that no matching that meets the claim has, or lacks, this pair."""
        refuted = self.refuted[:, has, slot]
        refuted[claim] = True
        by_the_main_theorem = not self._has_groups and refuted[Claim.MINIMAL] and refuted[Claim.DOMINANT]
        if claim == Claim.POPULAR or by_the_main_theorem:
            refuted[:] = True
        assert not (self.shown[:, has, slot] & refuted).any(), "a question has both answers"

    def witness(self, slot: int) -> tuple[Claim, Ints] | None:
        """A matching that has this pair and the claim that it meets, if one was shown."""
        if self._source[slot] < 0:
            return None
        claim, witnesses = self._sources[self._source[slot]]
        return claim, witnesses(slot)

    def _add_source(self, claim: Claim, pairs: Mask, witnesses: Witnesses) -> None:
        is_new = pairs & (self._source < 0)
        if is_new.any():
            self._source[is_new] = len(self._sources)
            self._sources.append((claim, witnesses))
