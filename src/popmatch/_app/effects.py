"""What a change did: who moved, what it cost, and whether the guarantee holds."""

from typing import Any, NamedTuple

import popmatch as pm

from .._results.guarantee import guarantee_of, holds_without_locks
from .draft import Draft

Places = dict[Any, int | None]

#: Each kind of move, and its words.
KINDS = {
    "placed": "Gain a place",
    "up": "Get a higher choice",
    "lost": "Lose their place",
    "down": "Get a lower choice",
    "sideways": "Move to an equal choice",
    "elsewhere": "Move from a place that has gone",
}


class Move(NamedTuple):
    name: str
    before: Places
    after: Places


def effect(before: Draft, after: Draft) -> dict[str, Any]:
    """The allocations of two drafts, side by side."""
    both = [draft.allocation for draft in (before, after)]
    old, new = (allocation.ranks() for allocation in both)
    moves: dict[str, list[Move]] = {kind: [] for kind in KINDS}
    for move in pm.changes(both[0].matching, both[1].matching):
        if move.kind != "left":
            moves[move.kind].append(Move(move.name, old.get(move.name, {}), new[move.name]))
    figures = [allocation.matching.figures("left") for allocation in both]
    ranks: dict[int | None, list[int]] = {
        rank: [each.rank_counts.get(rank, 0) for each in figures]
        for rank in sorted(figures[0].rank_counts | figures[1].rank_counts)
    }
    if any(each.unlisted for each in figures):
        ranks[None] = [each.unlisted for each in figures]
    has_new_locks = not set(after.market.locked) <= set(before.market.locked)
    return {
        "moves": {KINDS[kind]: found for kind, found in moves.items() if found},
        "placed": [each.placed for each in figures],
        "unplaced": [len(each.left_out) for each in figures],
        "ranks": ranks,
        "from_roster": [each.from_roster for each in figures],
        "missed": [each.shortfall for each in figures],
        "mean": [each.mean_rank or 0 for each in figures],
        "guarantee": guarantee_of(both[1].matching),
        "holds_without_locks": holds_without_locks(both[1].matching) if has_new_locks else None,
    }


def since_published(draft: Draft) -> pm.Changes | None:
    """Who has moved since the allocation that people were told of, if there is one."""
    if not draft.is_announced:
        return None
    found = pm.changes(draft.market.published, draft.allocation.matching)
    found.cost  # noqa: B018 (it may solve once more, which belongs with the long work)
    return found
