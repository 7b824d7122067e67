"""The conditions of a certificate, in order. Each that fails gives one message, about its first place."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.words import quote
from .._model.graph import SIDES, Ints, Part
from .._model.indexed import Indexed
from .._model.proof import CeilingProof, Proof
from .prices import PriceCheck, check_bottlenecks
from .promises import PromiseCheck
from .remainder import VALUE_LIMIT, Remainder
from .votes import check_votes

#: The saved form of each restriction of the market, by its key.
Terms = Mapping[str, Any]

_KNOWN_TERMS = ("published", "ranks_first", "even")


def faults(indexed: Indexed, terms: Terms, closed: Ints, proof: Proof) -> list[str]:
    """The conditions that fail, with these places `closed`. `proof.slots` must be sorted and distinct."""
    rest = Remainder(indexed, proof.slots)
    rest.fault_at_pair(proof.slots[np.abs(proof.values) >= VALUE_LIMIT], "x is out of range")
    if proof.claim == "stable":
        rest.fault_at_pair(proof.slots[proof.values != 0], "x is not 0, as it must be for a stable matching")
    prices = _in_the_running(rest, terms, closed, proof)
    if proof.claim != "stable":
        prices.finish()
    if not rest.faults:
        values = proof.values if rest.open is None else proof.values[rest.open[proof.slots]]
        check_votes(rest, proof.claim, values)
    return rest.faults


def ceiling_faults(indexed: Indexed, terms: Terms, closed: Ints, ceiling: CeilingProof) -> list[str]:
    """The conditions that fail, if the matching is to do best of all that are in the running."""
    rest = Remainder(indexed, ceiling.proof.slots)
    prices = _in_the_running(rest, terms, closed, ceiling.proof)
    prices.best_ranks(ceiling.objective, ceiling.side)
    prices.finish()
    return [f"its ceiling is wrong: {fault}" for fault in rest.faults]


def _in_the_running(rest: Remainder, terms: Terms, closed: Ints, proof: Proof) -> PriceCheck:
    """Check that the matching keeps the rules and, unless it is to be stable, that it is feasible."""
    prices, rules = PriceCheck(rest, proof.prices), rest.indexed.rules
    rest.faults += (f"the checker does not know {quote(key)}" for key in terms if key not in _KNOWN_TERMS)
    promise = terms.get("published", {}).get("promise", "none")
    promises = None if promise == "none" else PromiseCheck(rest.indexed, terms["published"])
    _check_rules(rest, closed)
    floors = [np.zeros_like(least) for least in rest.minimum]
    floors[Part.RIGHT][rules.may_close] = rest.minimum[Part.RIGHT][rules.may_close]
    if promises is not None and not rest.faults:
        floors = promises.check(rest, floors, None if proof.claim == "stable" else prices)
    if proof.claim == "stable":
        # Only a promise to someone on the left still binds.
        rest.minimum = [floors[Part.LEFT], *(np.zeros_like(least) for least in floors[1:])]
    elif not rest.faults:
        is_plain = rules.groups is None and not len(rules.may_close) and promises is None
        _check_minimums(rest, proof, prices, None if is_plain else floors)
        if "ranks_first" in terms:
            prices.best_ranks(terms["ranks_first"], Part.LEFT)
        if "even" in terms:
            _check_loads(rest, prices, terms["even"], has_most_pairs="ranks_first" in terms)
    return prices


def _check_loads(rest: Remainder, prices: PriceCheck, kinds: list[str], *, has_most_pairs: bool) -> None:
    """It has the most pairs, unless that is proved already, and then the most even loads of each kind."""
    from .loads import even_criteria

    if not has_most_pairs:
        prices.least_cost("pairs", np.full(rest.indexed.graph.pairs, -1, np.int64))
    for criterion, seats in even_criteria(rest, kinds):
        prices.cheapest_seats(criterion, seats)


def _check_rules(rest: Remainder, closed: Ints) -> None:
    """Capacities, locks and closures. The pairs of the last two are then settled."""
    graph, rules = rest.indexed.graph, rest.indexed.rules
    for part in rest.parts:
        who = "a group" if part == Part.GROUPS else f"a {SIDES[part]} participant"
        rest.fault_at_member(rest.held[part] > rest.capacity[part], part, f"{who} is above capacity")
    if not len(rules.locked) and not len(closed):
        return
    is_closed, is_locked = np.zeros(graph.right.size, np.bool_), np.zeros(graph.pairs, np.bool_)
    is_closed[closed] = is_locked[rest.indexed.locked_slots] = True
    rest.fault_at_member(is_closed & (rest.held[Part.RIGHT] > 0), Part.RIGHT, "a closed place is in use")
    rest.capacity[Part.RIGHT][closed] = rest.minimum[Part.RIGHT][closed] = 0
    lacking, _ = rest.settle(is_locked, rest.for_each_pair(Part.RIGHT, is_closed))
    rest.fault_at_pair(lacking, "a locked pair is missing")


def _check_minimums(rest: Remainder, proof: Proof, prices: PriceCheck, floors: list[Ints] | None) -> None:
    """No matching that has the `floors` misses fewer seats. None is for a market that can have none."""
    if prices.has("minimums"):
        prices.fewest_missed(floors or [np.zeros_like(least) for least in rest.minimum])
    elif floors is None:
        check_bottlenecks(rest, proof.bottlenecks)
    else:
        for part in rest.parts:
            is_short = rest.held[part] < rest.minimum[part]
            rest.fault_at_member(is_short, part, "a minimum is missed, and there are no prices for that")
