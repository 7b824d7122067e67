"""What a saved market keeps beside its strict lists: the ranks as submitted, and how the ties were drawn."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._api.market import Market, indexed_of
from .._base.errors import require_option, require_whole
from .._model.graph import SIDES, Ints, owners
from .._model.indexed import Indexed
from .._model.lists import TIE_RULES, Lists
from .._model.run import OBJECTIVES
from .._tables.whole import Whole

#: For some participants, the rank of each entry of their list. None is for one that was never listed.
Ranks = Mapping[str, Sequence[int | None]]

#: Both sides, and the ranks of each as `restored` takes them.
Sides = tuple[tuple[Lists, Lists], list[Ints | None]]

SETTINGS = ("ties", "seed", "one_lottery", "ranks_first")

#: Ranks number arrays and weigh flows, so they have a limit.
HIGHEST = 10_000_000


def of_side(indexed: Indexed, s: int) -> list[int | None] | None:
    """The submitted rank of each slot, or None if each is just its position."""
    choice, start = indexed.choice[s], indexed.graph[s].start
    if choice is None:
        return None
    unlisted = choice == indexed.lists[s].unlisted
    if not unlisted.any() and np.array_equal(choice, np.arange(1, len(choice) + 1) - start[owners(start)]):
        return None
    return [rank or None for rank in np.where(unlisted, 0, choice).tolist()]


def settings(market: Market) -> dict[str, Any]:
    """Those of `SETTINGS` that the market has."""
    shared = [
        side
        for side, lists in zip(SIDES, indexed_of(market).spec.submitted, strict=True)
        if lists.one_lottery
    ]
    found = market.ties, market.seed, shared[-1] if shared else None, market.ranks_first
    return {key: value for key, value in zip(SETTINGS, found, strict=True) if value is not None}


def is_rank(value: object) -> bool:
    return type(value) is int and 1 <= value <= HIGHEST


def are_ranks(ranks: Any, size: int) -> bool:
    """Whether this is a list of so many ranks that never fall, the last of which may be None."""
    if not isinstance(ranks, list) or len(ranks) != size:
        return False
    real = ranks[: len(ranks) - ranks.count(None)]
    are_whole = set(map(type, real)) <= {int}
    return are_whole and real == sorted(real) and (not real or 1 <= real[0] <= real[-1] <= HIGHEST)


def restored(sides: tuple[Lists, Lists], ranks: Sequence[Ints | None], saved: Mapping[str, Any]) -> Whole:
    """The market with these ranks, whose ties stand in the order that the `saved` settings gave them.

    Each side has a rank for each entry, with 0 for one that was never listed; or None if they are as solved.
    """
    given = {key: saved[key] for key in SETTINGS if key in saved}
    for key, allowed in (("ties", TIE_RULES), ("one_lottery", SIDES), ("ranks_first", OBJECTIVES)):
        if key in given:
            require_option(f'"{key}"', given[key], allowed)
    if "seed" in given:
        require_whole('"seed"', given["seed"])
    drawn = given.get("seed") if given.get("ties") in ("lottery", "keep") else None
    shared = given.pop("one_lottery", None)
    left, right = (
        # A tie in brackets was added by hand, and has not been drawn.
        _ranked(lists, own)._replace(
            one_lottery=side == shared, drawn=drawn if lists.choice is None else None
        )
        for side, lists, own in zip(SIDES, sides, ranks, strict=True)
    )
    return Whole((left, right), run=given)


def by_entry(lists: Lists, ranks: Ranks) -> Ints | None:
    """The ranks of some lists, as `restored` takes them."""
    if not ranks:
        return None
    choice = lists.choices().copy()
    for name, (i, j) in zip(lists.names, pairwise(lists.start.tolist()), strict=True):
        if (own := ranks.get(str(name))) is not None:
            choice[i:j] = [rank or 0 for rank in own]
    return choice


def _ranked(lists: Lists, choice: Ints | None) -> Lists:
    if choice is None:
        return lists
    unlisted = 0 if choice.all() else int(choice.max()) + 1
    choice[choice == 0] = unlisted
    return lists._replace(choice=choice, unlisted=unlisted)
