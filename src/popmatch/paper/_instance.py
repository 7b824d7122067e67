"""The paper's setting: a marriage instance G whose critical nodes C are men and can all be matched."""

from collections.abc import Mapping
from typing import Any

from .._api.market import Market, problem_of, require_market
from .._base.errors import InputError
from .._base.words import listing
from .._questions.shortage import shortages

#: A man and a woman. The two sides may use the same names, so no set here ever mixes them.
Edge = tuple[Any, Any]

#: The goals in the order of their highest level for a man who is not critical.
GOALS = ("minimal", "dominant")


class Instance:
    """A market that is in the paper's setting, as plain dicts."""

    def __init__(self, market: Market) -> None:
        require_market(market)
        if faults := _outside_the_setting(market):
            raise InputError(faults)
        self.market = market
        self.men = market.left.preferences
        self.women = market.right.preferences
        self.critical = {man for man, minimum in market.left.minimum.items() if minimum}
        #: `his_rank[m][w]` and `her_rank[w][m]` are 0 for a first choice.
        self.his_rank = _ranks(self.men)
        self.her_rank = _ranks(self.women)

    def top_level(self, man: Any, goal: str) -> int:
        """The level of his last copy: in G′ for the goal `"minimal"`, in G″ for `"dominant"`."""
        return GOALS.index(goal) + (len(self.critical) if man in self.critical else 0)


def _ranks(lists: Mapping[Any, list[Any]]) -> dict[Any, dict[Any, int]]:
    return {name: {other: rank for rank, other in enumerate(listed)} for name, listed in lists.items()}


def _outside_the_setting(market: Market) -> list[str]:
    problem = problem_of(market)
    more = [*problem.extras, "kept ties"] if problem.indexed.keeps_ties else problem.extras
    if more:
        return [f"the paper's constructions are for strict lists and the vote alone, without {listing(more)}"]
    faults = [
        f"the paper's constructions need a capacity of 1 for everyone, which is not so for "
        f"{listing(names)} ({where})"
        for where, side in (("left", market.left), ("right", market.right))
        if (names := [name for name, capacity in side.capacity.items() if capacity != 1])
    ]
    if faults:
        return faults
    if names := [name for name, minimum in market.right.minimum.items() if minimum]:
        hint = "" if any(market.left.minimum.values()) else ": swap the two sides"
        return [
            f"the paper's constructions allow critical nodes on the left only, "
            f"but the right has {listing(names)}{hint}"
        ]
    return [
        f"the paper's constructions need a feasible matching, and there is none: {group}"
        for group in shortages(market)
    ]
