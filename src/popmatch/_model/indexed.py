"""A market in numbers, with the way to and from its names. Nothing here has been solved for."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._base.errors import InputError, require_option, require_whole
from .._base.lazy import Lazy, remembered
from .._base.words import count, quote, suggestion
from .graph import LARGEST, SIDES, Graph, Ints
from .link import find
from .lists import TIE_RULES, Lists, name_order
from .rules import Pair, Rules
from .rules.applied import listed_by_rule, settle_by_rule
from .spec import Spec

#: The rules for ties under which the lists stand in the order of the lottery.
_DRAWN = ("lottery", "keep")


@dataclass(frozen=True, eq=False)
class Indexed(Lazy):
    """What follows from a `Spec` alone. A side `s` is 0 for the left and 1 for the right."""

    spec: Spec
    #: The lists with the groups' orders and the locked pairs in them.
    lists: tuple[Lists, Lists]
    #: Those lists made strict and mutual, with the quotas as submitted.
    graph: Graph
    #: For each side, the submitted rank of each slot. None when that is its position.
    choice: tuple[Ints | None, Ints | None]
    #: The ties in all, whether they are broken or kept, and those on each side.
    tie_count: int
    ties_by_side: tuple[int, int]
    #: What was dropped from the lists.
    list_notes: tuple[str, ...]

    @classmethod
    def of(cls, spec: Spec) -> "Indexed":
        """Check the spec, draw its lottery, and match up its lists."""
        require_option("ties", spec.ties, TIE_RULES)
        require_whole("seed", spec.seed)
        spec = replace(spec, seed=int(spec.seed))
        spec.require_consistent()
        lists = listed_by_rule(spec.submitted, spec.rules)
        done = settle_by_rule(lists, spec.rules, spec.ties, spec.seed)
        return cls(spec, lists, done.graph, done.choice, done.ties_broken, done.tie_counts, tuple(done.notes))

    def with_ties(self, ties: str, seed: int | None = None) -> "Indexed":
        """The same lists under another rule for ties, and another seed if one is given."""
        require_option("ties", ties, TIE_RULES)
        if seed is None and ties in _DRAWN and self.spec.ties in _DRAWN:
            return self._renamed(ties)
        return Indexed.of(replace(self.spec, ties=ties, seed=self.spec.seed if seed is None else seed))

    @remembered
    def _renamed(self, ties: str) -> "Indexed":
        """The same draw under another rule's name. It is kept, so that searches share what it derives."""
        return replace(self, spec=replace(self.spec, ties=ties))

    def with_critical(self, ids: tuple[Ints, Ints]) -> "Indexed":
        """The same graph, in which these numbers on each side have a minimum of at least 1."""
        spec = self.spec.with_critical(ids)
        spec.require_consistent()
        lists = listed_by_rule(spec.submitted, spec.rules)
        halves = (half._replace(minimum=side.minimum) for half, side in zip(self.graph, lists, strict=True))
        return replace(self, spec=spec, lists=lists, graph=Graph(*halves))

    @property
    def rules(self) -> Rules:
        return self.spec.rules

    @cached_property
    def names(self) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
        return self.spec.submitted[0].names, self.spec.submitted[1].names

    @property
    def holders(self) -> tuple[Sequence[Hashable], ...]:
        """The names of all who have a quota, by `Part`."""
        return *self.names, () if self.rules.groups is None else self.rules.groups.names

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was understood, and what was dropped or broken."""
        notes = (*self.spec.notes, *self.list_notes)
        if not self.tie_count:
            return notes
        ties, (left, right) = count(self.tie_count, "tie"), self.ties_by_side
        done = {
            "keep": f"Kept {ties}",
            "lottery": f"Broke {ties} by lottery with seed {self.spec.seed}",
        }.get(self.spec.ties, f"Broke {ties} in the order listed")
        sides = f"{left:,} left, {right:,} right" if left or right else "between the places of a group"
        return (*notes, f"{done} ({sides}).")

    @property
    def has_minimums(self) -> bool:
        return any(minimum.any() for _, minimum in self.graph.quotas)

    @property
    def keeps_ties(self) -> bool:
        """Whether there are ties, and the indifferent vote to stay."""
        return self.spec.ties == "keep" and self.tie_count > 0

    @property
    def breaks_ties(self) -> bool:
        """Whether there are ties, and a lottery or the order of the lists decides them."""
        return self.spec.ties != "keep" and self.tie_count > 0

    @remembered
    def has_seats(self, s: int) -> bool:
        """Whether anyone on the side may have several partners."""
        half = self.graph[s]
        return bool(half.capacity.max(initial=0) > 1) or half.groups is not None

    @property
    def kind(self) -> str:
        return ("one-to-one", "many-to-one", "many-to-many")[self.has_seats(0) + self.has_seats(1)]

    @property
    def applicants(self) -> int:
        """The side whose members are "placed": the left, unless only the left has capacities."""
        return int(self.has_seats(0) and not self.has_seats(1))

    @property
    def places_rank(self) -> bool:
        """False if the right is indifferent, by its ties or because it sent no lists."""
        has_ties = self.lists[1].one_lottery or self.ties_by_side[1] > 0
        return not (has_ties and self.is_indifferent(1))

    @property
    def choosers(self) -> int:
        """The side whose gains count: the applicants, or the left wherever the right does not rank."""
        return self.applicants if self.places_rank else 0

    @remembered
    def is_indifferent(self, s: int) -> bool:
        """Whether everyone on the side ranks alike all whom they can choose between."""
        choice = self.choice[s]
        if choice is None:
            return bool(np.diff(self.graph[s].start).max(initial=0) <= 1)
        lower = choice > choice.min(initial=LARGEST)
        lower[self.graph.mirror(self.locked_slots) if s else self.locked_slots] = False
        return not lower.any()

    @cached_property
    def locked_slots(self) -> Ints:
        """The sorted left slots of the locked pairs."""
        return np.sort(find(*self.graph, *self.rules.locked.T.copy()))

    @remembered
    def drawn_order(self, s: int) -> Ints:
        """The side's numbers, in an order that depends on nothing but their names and the seed."""
        return name_order(self.names[s], self.spec.seed)

    # Ranks

    def choices(self, s: int, slots: Ints, owners: Ints | None = None) -> Ints:
        """Which choice each of side `s`'s own slots was in the list that its owner submitted, from 1."""
        half, choice = self.graph[s], self.choice[s]
        if choice is not None:
            return choice[slots]
        return slots - half.start[half.owner(slots) if owners is None else owners] + np.int32(1)

    def ranks(self, s: int, pairs: Ints | None = None) -> Ints:
        """Which choice the pairs at these left slots, or all pairs, were for their members on side `s`."""
        pairs = np.arange(self.graph.pairs, dtype=np.int32) if pairs is None else pairs
        if self.choice[s] is not None:
            return self.choices(s, self.graph.mirror(pairs) if s else pairs)
        back = self.graph.left.back[pairs] if s else self.graph.right.back[self.graph.mirror(pairs)]
        return back + np.int32(1)

    def standing(self, s: int, slots: Ints | None = None) -> Ints:
        """For these of side `s`'s own slots, or all, a number by which the voter orders each. Low is good."""
        slots, groups = (
            np.arange(self.graph.pairs, dtype=np.int32) if slots is None else slots,
            self.graph[s].groups,
        )
        if self.keeps_ties:
            return self.choices(s, slots)
        return slots if groups is None else groups.position[slots]

    # Names

    @cached_property
    def _indexes(self) -> list[dict[Any, int] | None]:
        return [None, None]

    def index(self, s: int) -> dict[Any, int]:
        """The number of each name."""
        index = self._indexes[s]
        if index is None:
            index = self._indexes[s] = {name: i for i, name in enumerate(self.names[s])}
        return index

    def numbers(self, s: int, names: Sequence[Any]) -> Ints:
        """The numbers of these names, or an error that lists the unknown ones."""
        if not names:
            return np.zeros(0, np.int32)
        try:
            return np.fromiter(map(self.index(s).__getitem__, names), np.int32, len(names))
        except (KeyError, TypeError):
            unknown = [name for name in names if not self.knows(s, name)]
        raise InputError(self.unknown(s, name, hint=i < 20) for i, name in enumerate(unknown))

    def knows(self, s: int, name: object) -> bool:
        try:
            return name in self.index(s)
        except TypeError:
            return False

    def unknown(self, s: int, name: object, *, hint: bool = True) -> str:
        """The fault for a name that is not on the side."""
        fault = f"{quote(name)} is not on the {SIDES[s]} side"
        if self.knows(1 - s, name):
            return f"{fault}, but on the {SIDES[1 - s]}"
        return fault + (suggestion(name, self.names[s]) if hint else "")

    def named(self, s: int, ids: Ints) -> list[Any]:
        """The names of these numbers."""
        return self.spec.named(s, ids)

    def named_pairs(self, slots: Ints) -> list[Pair]:
        """The names of the pairs at these left slots."""
        left = self.graph.left
        return list(zip(self.named(0, left.owner(slots)), self.named(1, left.partner[slots]), strict=True))
