"""The search over cutoffs among the matchings that meet a goal: for better ranks, or for other pairs."""

from typing import NamedTuple

import numpy as np

from .._model.graph import Graph, Ints, Longs, Mask, owners, starts, tally, where
from .flows.network import Network
from .flows.search import Search
from .layout import Arcs

_PAST_ALL = 2**31 - 1
#: A penalty that no gain outweighs.
_NEVER = 2**36


class Found(NamedTuple):
    """A matching that meets the goal, and cutoffs that it fits: of the places, the groups and the left."""

    slots: Ints
    cutoffs: Longs


class Course(NamedTuple):
    """Where a search is steered."""

    #: A range for the cutoff of each place and group, and the cost of each copy by which it is outside.
    soonest: Longs
    furthest: Longs
    pull: int
    #: Each move starts at one of these places and groups.
    focus: Ints
    #: The search ends when its cost is down to this.
    goal: int


class Voters(NamedTuple):
    """The places and then the groups, as the kernel reads them."""

    #: By left slot: its rank on the right, and its left member.
    tier: Ints
    owner: Ints
    #: Each voter's left slots, best first, end to end.
    start: Ints
    listed: Ints
    #: The voter that is each one's group, or -1, and the first place of each group.
    group: Ints
    first: Ints
    #: The left's quotas, and then the voters'.
    capacity: Ints
    minimum: Ints


class Landscape:
    """The matchings of a laid-out graph that are minimal, for `top` 0, or dominant under some tie-break."""

    def __init__(self, graph: Graph, ranks: tuple[Ints, Ints], top: int) -> None:
        left, right = graph
        self._graph, self._top, self._arcs = graph, top, Arcs.of(graph)
        self._line = top << 32 | _PAST_ALL
        self._tiers = ranks[0], ranks[1][graph.mirror()]
        listed, lengths = graph.swapped().mirror(), np.diff(right.start)
        group, first = np.full(right.size, -1, np.int32), np.zeros(1, np.int32)
        if (groups := right.groups) is not None:
            of, count = groups.of[owners(right.start)], len(groups.capacity)
            grouped = where(of >= 0)
            order = grouped[np.argsort(of[grouped].astype(np.int64) << 32 | groups.position[grouped])]
            listed, lengths = np.append(listed, listed[order]), np.append(lengths, tally(of[grouped], count))
            group = np.pad(
                np.where(groups.of < 0, -1, groups.of + np.int32(right.size)), (0, count), constant_values=-1
            )
            first = (starts(tally(groups.of + 1, count + 1))[1:]).astype(np.int32)
        quotas = self._arcs.capacity[graph.pairs : -1], self._arcs.minimum[graph.pairs : -1]
        self._voters = Voters(
            self._tiers[1], owners(left.start), starts(lengths), listed, group, first, *quotas
        )

    def fitted(self, slots: Ints, levels: Ints) -> Found:
        """The earliest cutoffs of the matching that has these copies."""
        graph, own = self._graph, (levels.astype(np.int64), self._top - levels.astype(np.int64))
        held, quotas = graph.held(slots), graph.quotas
        nothing = int(own[1].min(initial=0)) - 1 << 32
        worst = [np.full(half.size, nothing) for half in graph]
        for s, ids in enumerate((graph.left.owner(slots), graph.left.partner[slots])):
            np.maximum.at(worst[s], ids, own[s] << 32 | self._tiers[s][slots])

        def cutoffs(s: int, last: Longs, line: Longs | int) -> Longs:
            return np.where(held[s] < quotas[s][0], np.maximum(last, line), last)

        shared, line = np.zeros(0, np.int64), np.full(graph.right.size, self._line)
        if (groups := graph.right.groups) is not None:
            shared, spare = np.full(len(groups.capacity) + 1, nothing), held[1] > graph.right.minimum
            np.maximum.at(shared, groups.of[spare], worst[1][spare])
            shared = cutoffs(2, shared[:-1], self._line)
            line = np.append(shared, self._line)[groups.of]
        return Found(
            slots, np.concatenate([cutoffs(1, worst[1], line), shared, cutoffs(0, worst[0], self._line)])
        )

    def anneal(
        self,
        start: Found,
        cost: Longs,
        reward: int,
        heat: tuple[int, int],
        steps: int,
        seed: int,
        goal: Ints | None,
    ) -> tuple[Found, int]:
        """The cheapest matching met in about this many steps or on reaching `goal`, and the steps taken.

        Each pair costs `cost`, less the `reward`. `heat` falls from its first value to its second.
        """
        search, net, cutoffs = self._search(
            start, cost, reward, 2 * reward, seed, "searching for better ranks"
        )
        floor = -(2**62) if goal is None else int(cost[goal].sum()) - reward * len(goal)
        taken, fits = search.run(steps, *heat, floor)
        return self._found(net, cutoffs) if fits else start, taken

    def roam(
        self,
        start: Found,
        cost: Longs,
        heat: tuple[int, int],
        steps: int,
        seed: int,
        course: Course | None = None,
    ) -> tuple[Found, Mask, int]:
        """The cheapest matching met, the pairs in which others of its cutoffs differ, and the steps taken."""
        search, net, cutoffs = self._search(start, cost, 0, _NEVER, seed, "moving cutoffs")
        if course is not None:
            search.steer(course.soonest, course.furthest, course.pull, course.focus)
        taken, fits = search.run(steps, *heat, -(2**62) if course is None else course.goal)
        assert fits, "the start does not fit its cutoffs"
        up, down = search.slack()
        on_a_cycle = (up | down) & self._arcs.inside_components(up, down)
        return self._found(net, cutoffs), on_a_cycle[: self._graph.pairs], taken

    def ranges_for(self, slot: int, level: int) -> tuple[Longs, Longs]:
        """For each place and group, the soonest and the furthest cutoff that let this copy be held."""
        left, (own_tier, their_tier) = self._graph.left, self._tiers
        soonest, furthest = (np.full(len(self._voters.group), far) for far in (-(2**62), 2**62))
        applicant, place = self._voters.owner[slot], left.partner[slot]
        if left.capacity[applicant] == 1:
            # No other place may want a copy that the applicant prefers.
            rivals = np.arange(left.start[applicant], left.start[applicant + 1])
            preferred = level - (own_tier[rivals] >= own_tier[slot]).astype(np.int64)
            furthest[left.partner[rivals]] = (self._top - preferred) << 32 | their_tier[rivals]
        soonest[place], furthest[place] = (self._top - level) << 32 | int(their_tier[slot]), 2**62
        return soonest, furthest

    def around(self, slot: int) -> Ints:
        """The places and groups, in a list that has those near this pair's applicant many times."""
        owner, place, group = self._voters.owner, self._graph.left.partner, self._voters.group
        applicants, rings = np.zeros(self._graph.left.size, np.bool_), [np.arange(len(group), dtype=np.int32)]
        applicants[owner[slot]] = True
        for _ in range(2):
            near = np.zeros(len(group), np.bool_)
            near[place[applicants[owner]]] = True
            near[group[near & (group >= 0)]] = True
            near |= near[group] & (group >= 0)
            rings.append(np.tile(where(near), len(group) // np.count_nonzero(near)))
            applicants[owner[near[place]]] = True
        return np.concatenate(rings)

    def _found(self, net: Network, cutoffs: Longs) -> Found:
        return Found(where(net.solve()[0][: self._graph.pairs] > 0), cutoffs)

    def _search(
        self, start: Found, cost: Longs, reward: int, penalty: int, seed: int, stage: str
    ) -> tuple[Search, Network, Longs]:
        """A search from `start`, with the network and the cutoffs that it changes."""
        graph, arcs, voters = self._graph, self._arcs, len(self._voters.group)
        costs = np.pad(cost, (0, len(arcs.tail) - graph.pairs))
        costs[-1] = -reward
        flow = arcs.carrying(graph, start.slots)
        prices = np.zeros(int(arcs.tail[-1]) + 1, np.int64)
        net = arcs.network(np.zeros_like(flow), costs, flow, prices, penalty, stage)
        cutoffs, levels = start.cutoffs.copy(), start.cutoffs[:voters] >> 32
        # Only a minimum takes anyone past their line.
        earliest = min(int(levels.min(initial=0)), 0) - 2 * bool(graph.left.minimum.any())
        latest = max(int(levels.max(initial=0)), self._top) + 2 * bool(
            self._voters.minimum[graph.left.size :].any()
        )
        search = Search(
            net,
            graph.left,
            self._voters,
            self._tiers[0],
            cutoffs,
            self._top,
            earliest << 32,
            latest << 32 | _PAST_ALL,
            seed,
        )
        return search, net, cutoffs
