"""The matchings that meet a claim, as clauses over cutoffs. "Clauses" in docs/theory.md has the proofs."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._model.graph import Ints, Mask, Part, owners, where
from .arena import Arena
from .claims import Claim
from .classes import Classes
from .formula import ABSENT, FALSE, TRUE, Formula, at_least

#: For each claim: the own number of an empty seat, the bound on own numbers, and the step between them.
_NUMBERS = {Claim.MINIMAL: (0, 0, 2), Claim.DOMINANT: (1, 1, 2), Claim.POPULAR: (0, 1, 1)}


class Depth(NamedTuple):
    """How many levels past the line the left and the right may reach."""

    left: int
    right: int


class Encoding:
    """A formula whose `held` literals are a matching.

    Each solution of a *tight* one has a certificate of the claim, within the depth. Each matching that meets
    the claim is a solution of a *loose* one, however deep it is and whether or not it has a certificate.
    """

    def __init__(self, arena: Arena, claim: Claim, depth: Depth, *, loose: bool) -> None:
        self.formula = Formula()
        self._arena, self._graph, self._loose = arena, arena.graph, loose
        self._empty, self._bound, self._step = _NUMBERS[claim]
        #: For each side: the greatest own number of the applicant in question, and that of anyone.
        self._centre = [self._bound + 2 * levels for levels in depth]
        self._reach = self._centre.copy()
        #: The literal of each pair.
        self.held = self.formula.fresh(arena.graph.pairs)
        self._floats = loose and any(least.any() for _, least in arena.graph.quotas)
        #: Whether the bounds from above on the own numbers of the left, and of the right, are in force.
        self._anchored = [TRUE, TRUE]
        if self._floats:
            self._loosen_anchors()
        self._cutoffs = self._lay_out()
        #: For each `Part`, how many pairs each holder has, in unary.
        self.counts = self._count()
        self._full, self._spare = self._fill_literals()
        for part in range(len(self._cutoffs)):
            self._order(Part(part))
            self._keep_quotas(Part(part))
            self._rest_on_seats(Part(part))
        self._join_pairs()
        self._keep_steady_counts()
        if arena.has_groups:
            self._pool_seats()
            if loose:
                self._guard_one_crossing()
            else:
                self._guard_every_crossing()

    def centred_on(self, slot: int) -> int:
        """A literal to assume in a question on this pair. It keeps the pair's levels within the formula."""
        if not self._floats:
            return TRUE
        left, add = self._cutoffs[Part.LEFT], self.formula.add_one
        first = left.first[self._graph.left.owner(np.array([slot], np.int32))[0]]
        high, low = self._centre[0], -self._centre[1]
        centred = int(self.formula.fresh(1)[0])

        def reaches(y: int) -> int:
            return int(left.tolerates(y)[first])

        add(-centred, reaches(low))
        add(-centred, -reaches(high + self._step))
        add(-centred, self._anchored[1], reaches(high))
        add(-centred, self._anchored[0], -reaches(low + self._step))
        return centred

    def _loosen_anchors(self) -> None:
        """A certificate that is too deep may be shifted, which lifts the bounds on one side's numbers."""
        quotas = self._graph.quotas
        sinks = quotas[Part.LEFT][1].any(), any(least.any() for _, least in quotas[Part.RIGHT :])
        for s in (0, 1):
            self._reach[s] += 4 if sinks[s] else 2
            if sinks[s]:
                [self._anchored[1 - s]] = self.formula.fresh(1).tolist()
        self.formula.add_one(*self._anchored)

    def _lay_out(self) -> list[Classes]:
        (left, right), tiers = self._graph, self._arena.tiers
        holders, sizes = [owners(left.start), left.partner], [left.size, right.size]
        if right.groups is not None:
            holders.append(right.groups.of[left.partner])
            sizes.append(len(right.groups.capacity))
        by_pair = tiers[0], tiers[1][self._graph.mirror()]
        cutoffs = []
        for part, (holder, size) in enumerate(zip(holders, sizes, strict=True)):
            s = min(part, 1)
            numbers = range(-self._reach[1 - s] - 2 + self._step, self._reach[s] + 1, self._step)
            past = ABSENT if self._floats else FALSE
            cutoffs.append(Classes(self.formula, holder, by_pair[s], size, numbers, past))
        return cutoffs

    def _count(self) -> list[list[list[int]]]:
        counts: list[list[list[int]]] = []
        for part, (cutoffs, (capacity, _)) in enumerate(zip(self._cutoffs, self._graph.quotas, strict=True)):
            units = self.held[cutoffs.pairs, None].tolist()
            addends = [units[i:j] for i, j in pairwise(cutoffs.start.tolist())]
            if part == Part.GROUPS:
                addends = [[] for _ in capacity]
                for place in where(self._is_grouped).tolist():
                    addends[self._group_of[place]].append(counts[Part.RIGHT][place])
            counts.append(list(map(self.formula.count, addends, capacity.tolist())))
        return counts

    @property
    def _group_of(self) -> Ints:
        right = self._graph.right
        return np.full(right.size, -1, np.int32) if right.groups is None else right.groups.of

    @property
    def _is_grouped(self) -> Mask:
        return self._group_of >= 0

    def _fill_literals(self) -> tuple[list[Ints], list[Ints]]:
        """For each holder: whether they are full, and whether every seat that they fill may be emptied."""
        full, spare = [], []
        for counts, (capacity, minimum) in zip(self.counts, self._graph.quotas, strict=True):
            self.formula.add(np.array(list(map(at_least, counts, minimum.tolist())), np.int32))
            full.append(np.array(list(map(at_least, counts, capacity.tolist())), np.int32))
            above = np.array(list(map(at_least, counts, (minimum + 1).tolist())), np.int32)
            spare.append(np.where(minimum > 0, above, np.int32(TRUE)))
        return full, spare

    def _keep_steady_counts(self) -> None:
        """State the counts that all feasible matchings share. A solver is slow to find them."""
        for counts, steady in zip(self.counts, self._arena.steady_counts(), strict=True):
            for holder in where(steady >= 0).tolist():
                self.formula.add_one(at_least(counts[holder], int(steady[holder])))
                self.formula.add_one(-at_least(counts[holder], int(steady[holder]) + 1))

    def _voters(self, part: Part) -> Ints:
        """Those who have empty seats of their own: everyone but the places in groups."""
        if part == Part.RIGHT:
            return where(~self._is_grouped)
        return np.arange(len(self._full[part]), dtype=np.int32)

    def _order(self, part: Part) -> None:
        """Whoever tolerates a class tolerates those before it."""
        cutoffs, add = self._cutoffs[part], self.formula.add
        tiers = cutoffs.tiers
        for y in cutoffs.numbers:
            row = cutoffs.tolerates(y)
            add(-row[tiers + 1], row[tiers])
            add(-cutoffs.tolerates(y + 2)[cutoffs.first], row[cutoffs.empty])
            if self._step == 1:
                add(-cutoffs.tolerates(y + 1), row)

    def _keep_quotas(self, part: Part) -> None:
        """Conditions 3 and 4, and the number of an empty seat."""
        cutoffs, voters, s = self._cutoffs[part], self._voters(part), min(part, 1)
        too_high = cutoffs.tolerates(self._bound + self._step)[cutoffs.first[voters]]
        self.formula.add(-self._anchored[s], -self._spare[part][voters], -too_high)
        has_empty_seat = cutoffs.tolerates(self._empty)[cutoffs.empty[voters]]
        self.formula.add(-self._anchored[1 - s], self._full[part][voters], has_empty_seat)

    def _rest_on_seats(self, part: Part) -> None:
        """A cutoff is at a seat. That loses no matching, and spares the solver many equal solutions."""
        cutoffs = self._cutoffs[part]
        if part == Part.GROUPS:
            return
        tiers, held = cutoffs.tiers, self.held[cutoffs.pairs].tolist()
        members = [held[i:j] for i, j in pairwise([*cutoffs.heads.tolist(), len(held)])]
        no_empty_seat = np.full(len(cutoffs.first), TRUE, np.int32)
        no_empty_seat[self._voters(part)] = self._full[part][self._voters(part)]
        for y in cutoffs.numbers:
            row = cutoffs.tolerates(y)
            ends = zip((-row[tiers]).tolist(), row[tiers + 1].tolist(), members, strict=True)
            self.formula.clauses += ([before, after, *pairs] for before, after, pairs in ends)
            self.formula.add(-row[cutoffs.empty], cutoffs.tolerates(y + 2)[cutoffs.first], -no_empty_seat)

    def _rivals(self) -> list[tuple[Ints, int]]:
        """For each x: whether the left member wants each pair, and where the right then may not."""
        left = self._cutoffs[Part.LEFT]
        return [(left.wants(x), -x - 2 + self._step) for x in left.numbers]

    def _excused(self) -> Ints:
        """When both may want a copy of each pair: if it is held, which one seat never needs."""
        left = self._graph.left
        return np.where(left.spread(left.capacity > 1), self.held, np.int32(FALSE))

    def _join_pairs(self) -> None:
        """Both tolerate a copy of a pair that is held, and no other pair has a copy that both want."""
        left, right = self._cutoffs[: Part.GROUPS]
        for x in range(-self._reach[1] - self._step, self._reach[0] + 1, self._step):
            self.formula.add(
                -self.held, left.tolerates(x + self._step)[left.of], right.tolerates(-x)[right.of]
            )
        for is_wanted, y in self._rivals():
            self.formula.add(self._excused(), -is_wanted, -right.wants(y))

    def _pool_seats(self) -> None:
        """A group has the seats of its places that are above their minimums."""
        _, places, groups = self._cutoffs
        pairs = groups.pairs
        place = self._graph.left.partner[pairs]
        shared = groups.of[pairs]
        if self._loose:
            # Such a place may have only one seat to spare, so its seats count as ranked first.
            has_minimum = self._graph.right.minimum[place] > 0
            shared = np.where(has_minimum, groups.first[self._group_of[place]], shared)
        for y in places.numbers:
            self.formula.add(
                -self._spare[Part.RIGHT][place],
                -places.tolerates(y)[places.of[pairs]],
                groups.tolerates(y)[shared],
            )

    def _guard_every_crossing(self) -> None:
        """Anyone who comes to a place with room may face any seat of its group."""
        groups = self._cutoffs[Part.GROUPS]
        pairs = groups.pairs
        is_full = self._full[Part.RIGHT][self._graph.left.partner[pairs]]
        for is_wanted, y in self._rivals():
            self.formula.add(self._excused()[pairs], is_full, -is_wanted[pairs], -groups.wants(y)[pairs])

    def _guard_one_crossing(self) -> None:
        """The same through one gate for each place, which has the votes of its best envious applicant."""
        groups, add = self._cutoffs[Part.GROUPS], self.formula.add
        pairs = groups.pairs
        place = self._graph.left.partner[pairs]
        group = self._group_of[place]
        is_full, is_shared_full = self._full[Part.RIGHT][place], self._full[Part.GROUPS][group]
        envious = self._envious()
        nobody = np.full(self._graph.right.size, FALSE, np.int32)
        is_behind = self._cutoffs[Part.RIGHT].any_before(envious, nobody)[pairs]
        gates = {y: self.formula.fresh(self._graph.right.size)[place] for y in groups.numbers}
        for y, gate in gates.items():
            add(-groups.tolerates(y)[groups.empty[group]], gate)
            add(-envious[pairs], -is_shared_full, -groups.wants(y)[pairs], gate)
        for is_wanted, y in self._rivals():
            comes = self.held[pairs], is_full, -is_wanted[pairs]
            add(*comes, -gates.get(y, np.int32(ABSENT)), is_behind)
            add(*comes, -gates.get(y, np.int32(ABSENT)), is_shared_full)
            add(*comes, -gates.get(y + 2, np.int32(ABSENT)))

    def _envious(self) -> Ints:
        """For each pair: it is not held, and its left member has an empty seat or a worse partner."""
        left, add = self._cutoffs[Part.LEFT], self.formula.add
        has_later = left.any_before(self.held, -self._full[Part.LEFT], backwards=True)
        envious = self.formula.fresh(len(self.held))
        add(-envious, -self.held)
        add(-envious, has_later)
        add(envious, self.held, -has_later)
        return envious
