"""What proposals and laps show, under the market's tie-break and the one that favours a matching."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base.lazy import remembered
from ..._model.graph import Ints
from ..levels import GOALS
from ..problem import Problem
from ..proposals import State, proposals
from ..reduced import ReducedMarket
from ..rotations import moving_pairs, state_holding
from ..solution import Solution
from .arena import Arena, arena_of
from .claims import TOPS, Claim
from .findings import Findings


class Copies(NamedTuple):
    """The pairs of a minimal or a dominant matching, and the level of each."""

    slots: Ints
    levels: Ints


class Start(NamedTuple):
    """Where every search of an arena begins. A search changes only a copy of the findings."""

    arena: Arena
    findings: Findings
    copies: dict[Claim, Copies]


@remembered
def start_of(problem: Problem) -> Start:
    arena = arena_of(problem)
    findings = Findings(arena)
    return Start(arena, findings, {top: _propose(ReducedMarket(arena.graph), top, findings) for top in TOPS})


@remembered
def start_near(solution: Solution) -> Start:
    """The same, with all that this matching shows."""
    start = start_of(solution.problem)
    arena, findings = start.arena, start.findings.copy()
    slots = arena.slots_of(solution.slots)
    if solution.goal in GOALS:
        findings.show(Claim(GOALS.index(solution.goal)), slots)
    if solution.indexed.keeps_ties:
        favoured = arena.favouring(slots)
        for top in TOPS:
            _propose(favoured, top, findings)
    return start._replace(findings=findings)


def _propose(market: ReducedMarket, top: Claim, findings: Findings) -> Copies:
    """Record the matchings of one tie-break: all of them, or with groups the best for each side."""
    graph = market.graph
    state = proposals(graph, top, 0)
    assert state is not None
    slots = market.in_market(state.slot)
    if graph.right.groups is None:
        varying = np.zeros(graph.pairs, np.bool_)
        varying[market.open_pairs] = moving_pairs(graph, top, state)
        findings.show(top, np.sort(slots), varying, partial(_on_the_lap, market, top, state))
    else:
        other = proposals(graph, top, 1)
        assert other is not None
        findings.show(top, np.sort(slots))
        findings.show(top, np.sort(market.in_market(other.slot)))
    return Copies(slots, state.level)


def _on_the_lap(market: ReducedMarket, top: int, state: State, slot: int) -> Ints:
    """A matching on the lap from this state that has this pair."""
    [target] = np.flatnonzero(market.open_pairs == slot).tolist()
    reached = state_holding(market.graph, top, state, target)
    assert reached is not None
    return np.sort(market.in_market(reached.slot))
