"""Why minimums cannot all be met."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from .._api.market import Market, problem_of
from .._base import progress
from .._base.errors import ShortfallWarning
from .._base.words import count, listing, show
from .._engine.problem import Problem
from .._model.graph import SIDES, Half, Ints, Part, where
from .._model.proof import Bottleneck

_GROUPS_NAMED = 5
_BLOCK = 1 << 21


class Shortage(NamedTuple):
    """A crowded group on one side, which needs more seats than everyone on its lists can give it."""

    side: str
    crowded: list[Any]
    #: Everyone on the other side who could be paired with a member of the group.
    scarce: list[Any]
    #: The sum of the group's minimums.
    needed: int
    #: The most seats that the group can get towards them.
    available: int

    @property
    def shortfall(self) -> int:
        """The seats by which the group misses its minimums."""
        return self.needed - self.available

    def to_dict(self) -> dict[str, Any]:
        """Its parts by name."""
        return self._asdict() | {"shortfall": self.shortfall}

    def __str__(self) -> str:
        one = len(self.crowded) == 1
        group = (
            f"{listing(self.crowded)} ({self.side}) {'needs' if one else 'need'} {count(self.needed, 'seat')}"
        )
        if not self.scarce:
            return f"{group}, but {'has' if one else 'have'} no mutually acceptable partner."
        return (
            f"{group}, but can be paired only with {listing(self.scarce)}, who can offer {self.available:,}."
        )


class _Limited(Shortage):
    """A shortage whose words name the groups that are full, and allow for a promise."""

    limits = ""
    is_promised = False

    def __str__(self) -> str:
        if self.is_promised:
            verb = "is" if len(self.crowded) == 1 else "are"
            short = f"{listing(self.crowded)} ({self.side}) {verb} {count(self.shortfall, 'seat')} short"
            return f"{short} in the best matchings that keep the promise.{self.limits}"
        return super().__str__() + self.limits


def shortages(market: Market) -> list[Shortage]:
    """Why the minimums of a `market` cannot all be met.

    Returns:
        The crowded groups, largest shortfall first. It is empty when every minimum can be met.

    >>> from popmatch import Side
    >>> market = Market(Side({"Ana": ["North"], "Ben": ["North"]}, minimum=1), {"North": ["Ana", "Ben"]})
    >>> print(*shortages(market))
    Ana and Ben (left) need 2 seats, but can be paired only with North, who can offer 1.
    """
    return shortages_in(problem_of(market))


def shortages_in(problem: Problem) -> list[Shortage]:
    reduced = problem.relaxed.reduced
    if any(reduced.bottlenecks):
        found = enumerate(reduced.bottlenecks)
        groups = [group for s, bottleneck in found if bottleneck for group in _groups(problem, s, bottleneck)]
    else:
        groups = [group for s in (0, 1) if reduced.shortfall for group in _under_rules(problem, s)]
    return sorted(groups, key=lambda group: -group.shortfall)


def warn_of_shortages(problem: Problem) -> None:
    """Warn the caller's caller if no matching meets the minimums."""
    if not problem.indexed.has_minimums or not problem.least_shortfall:
        return
    groups = shortages_in(problem)
    lines = [
        f"The minimums cannot all be met: the closest matchings miss them by "
        f"{count(problem.least_shortfall, 'seat')}, and the answer is for those.",
        *(f"  {group}" for group in groups[:_GROUPS_NAMED]),
    ]
    if len(groups) > _GROUPS_NAMED:
        lines.append(f"  And {count(len(groups) - _GROUPS_NAMED, 'more crowded group')}.")
    warnings.warn("\n".join(lines), ShortfallWarning, stacklevel=3)


def _groups(problem: Problem, s: int, bottleneck: Bottleneck) -> list[Shortage]:
    """The bottleneck, split into groups that do not compete with each other."""
    indexed, settled = problem.indexed, problem.settled
    own, other = settled.graph[s], settled.graph[1 - s]
    label = _components(own, other.size, bottleneck)
    crowded, scarce = where(bottleneck.crowded), where(bottleneck.scarce)
    # Those who are not scarce serve everyone crowded on their list, so they may be in several groups.
    served = where(own.spread(bottleneck.crowded) & ~bottleneck.scarce[own.partner])
    partners_by_group = _split(
        np.concatenate([scarce, own.partner[served]]),
        np.concatenate([label[scarce + own.size], label[own.owner(served)]]),
    )
    held = settled.graph.held(settled.from_market(problem.relaxed.slots))[s]
    return [
        Shortage(
            SIDES[s],
            indexed.named(s, group),
            indexed.named(1 - s, np.unique(partners_by_group.get(key, group[:0]))),
            int(own.minimum[group].sum()),
            int(held[group].sum()),
        )
        for key, group in _split(crowded, label[crowded]).items()
    ]


def _under_rules(problem: Problem, s: int) -> list[Shortage]:
    """One side's crowded under groups or closures, split into those who share no partner or group."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    indexed, settled, short = problem.indexed, problem.settled, problem.crowded()
    (left, right), held = settled.graph, settled.graph.held(settled.from_market(problem.relaxed.slots))
    group = np.full(right.size, -1) if right.groups is None else right.groups.of
    first = np.cumsum([0, *map(len, held)])
    parts = range(1, len(held)) if s else [0]
    in_short_group = np.append(short[Part.GROUPS], False)[group] if s and right.groups is not None else False
    pairs = where(settled.graph.by_pair(s, short[s] | in_short_group))
    ends = left.owner(pairs), left.partner[pairs]
    grouped = where(group >= 0)
    links = (
        np.append(ends[0], first[1] + grouped),
        np.append(first[1] + ends[1], first[Part.GROUPS] + group[grouped]),
    )
    _, label = connected_components(
        coo_array((np.ones(len(links[0])), links), shape=(first[-1],) * 2), directed=False
    )
    members = np.concatenate([first[t] + where(short[t]) for t in parts])
    names = [name for side in indexed.holders for name in side]
    taken = problem.graph.held(settled.forced)
    minimum = np.concatenate(
        [np.maximum(least - n, 0) for (_, least), n in zip(problem.graph.quotas, taken, strict=True)]
    )
    met = np.minimum(np.concatenate(held), minimum)
    partners = _split(ends[1 - s], label[ends[0]])
    most, found = indexed.graph.quotas[-1][0], list[Shortage]()
    for key, own in _split(members, label[members]).items():
        scarce = np.unique(partners.get(key, members[:0]))
        limits = [
            f"{show(indexed.holders[Part.GROUPS][g])} takes at most {most[g]:,}"
            for g in ([] if s or right.groups is None else np.setdiff1d(group[scarce], -1).tolist())
            if held[Part.GROUPS][g] == settled.graph.quotas[Part.GROUPS][0][g]
        ]
        shortage = _Limited(
            SIDES[s],
            [names[v] for v in own],
            indexed.named(1 - s, scarce),
            int(minimum[own].sum()),
            int(met[own].sum()),
        )
        shortage.limits = f" {listing(limits)}." if limits else ""
        shortage.is_promised = problem.promises is not None
        found.append(shortage)
    return [shortage for shortage in found if shortage.shortfall]


def _components(own: Half, others: int, bottleneck: Bottleneck) -> Ints:
    """A label for everyone on both sides, shared along the pairs between the crowded and the scarce."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size = own.size + others
    label = np.arange(size, dtype=np.int32)
    contested = own.spread(bottleneck.crowded) & bottleneck.scarce[own.partner]
    # A block of pairs at a time keeps the memory small and lets Ctrl-C through.
    for first in range(0, len(contested), _BLOCK):
        progress.report("finding the crowded groups")
        slots = where(contested[first : first + _BLOCK]) + np.int32(first)
        ends = label[own.owner(slots)], label[own.partner[slots] + np.int32(own.size)]
        links = coo_array((np.ones(len(slots), np.bool_), ends), shape=(size, size))
        label = connected_components(links, directed=False)[1][label]
    return label


def _split(ids: Ints, labels: Ints) -> dict[int, Ints]:
    order = np.argsort(labels, kind="stable")
    keys, first = np.unique(labels[order], return_index=True)
    return dict(zip(keys.tolist(), np.split(ids[order], first)[1:], strict=True))
