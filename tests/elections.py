"""Every question about a small market, against the exhaustive election."""

import os
import random
from collections import Counter
from itertools import count

import pytest
from markets import OBJECTIVES

import popmatch as pm
from popmatch import exhaustive
from popmatch._api.market import indexed_of, problem_of

#: How many markets the quick and the slow tests take. `make elections` is the long run.
QUICK, MARKETS = 25, int(os.environ.get("POPMATCH_MARKETS", 75))
SIZES = [QUICK, pytest.param(MARKETS, marks=pytest.mark.slow)]


def small(make, markets):
    """Seeds, markets and their elections. A market that is too large for those is replaced."""
    found = 0
    for seed in count():
        market = make(seed)
        try:
            own = exhaustive.search(market)
            kept = own if market.ties == "keep" else exhaustive.search(market.with_ties("keep"))
        except pm.InputError:
            continue
        yield seed, market, own, kept
        found += 1
        if found == markets:
            return


def tiers(side):
    """For each participant, the tier of each partner."""
    return {
        name: {
            x: i for i, entry in enumerate(listed) for x in (entry if isinstance(entry, list) else [entry])
        }
        for name, listed in side.preferences.items()
    }


def is_stable(market, matching):
    """By the definition: no pair would be taken by both, into an empty seat or in place of someone worse."""
    left, right, locked = tiers(market.left), market.right, set(market.locked)
    indexed = indexed_of(market)
    everything = indexed.named_pairs(indexed.graph.swapped().mirror())
    standing = dict(zip(everything, indexed.standing(1).tolist(), strict=True))
    groups = {place: group for group in market.groups.values() for place in group.places}
    held, closed = set(matching), market.closures.closed
    # What was promised may not be taken away, and a seat that stays with the roster is not on offer.
    promises = problem_of(market).promises
    stay, pinned, reserved = locked, locked, Counter()
    if promises is not None:
        stay, pinned = (
            locked | set(indexed.named_pairs(x.nonzero()[0])) for x in (promises.standing, promises.pinned)
        )
        reserved = Counter(indexed.named(1, promises.reserved[:, 1]))
    for a, b in set(everything) - held:
        own = [pair for pair in held if pair[0] == a]
        rivals = [pair for pair in held if pair[1] == b]
        room = len(rivals) + reserved[b] < right.capacity[b] and b not in closed
        if room and b in groups and groups[b].capacity is not None:
            rivals = [pair for pair in held if pair[1] in groups[b].places]
            room = len(rivals) + sum(reserved[p] for p in groups[b].places) < groups[b].capacity
        if (
            len(own) < market.left.capacity[a] or any(left[a][b] < left[a][x] for _, x in set(own) - pinned)
        ) and (room or any(standing[a, b] < standing[pair] for pair in set(rivals) - stay)):
            return False
    return True


def merit(matching, objective, side):
    ranks = sorted(Counter(matching.rank_counts(side)).elements())
    return -len(ranks), {"mean-rank": sum(ranks), "first-choices": ranks, "worst-rank": ranks[::-1]}[
        objective
    ]


def meeting(market, found, goal):
    if goal != "stable":
        return getattr(found, goal)
    lawful = (m for m in found.matchings if set(market.locked) <= set(m))
    return [m for m in lawful if not {b for _, b in m} & set(market.closures.closed) and is_stable(market, m)]


def judge_all(market, found, seed):
    """Solve, check, compare and verify. Returns how often each kind of verdict was met."""
    rng, met = random.Random(seed), Counter()
    assert sum(shortage.shortfall for shortage in pm.shortages(market)) == found.shortfall
    for goal in ("dominant", "minimal", "stable"):
        for side in ("left", "right"):
            matching = pm.solve(market, goal, side)
            if goal == "stable":
                assert is_stable(market, matching)
                assert set(market.locked) <= set(matching)
            else:
                assert matching in getattr(found, goal)
            assert matching.certificate is None or pm.verify(market, matching.certificate, matching)

    def some(matchings, most):
        return rng.sample(matchings, min(most, len(matchings)))

    for matching in some(found.popular, 5) + some(found.feasible, 4) + some(found.matchings, 2):
        verdict = pm.check(market, matching)
        claims = [
            matching in getattr(found, claim) for claim in ("feasible", "popular", "minimal", "dominant")
        ]
        assert [verdict.feasible, verdict.popular, verdict.minimal, verdict.dominant] == claims
        met[tuple(claims)] += 1
        if verdict.feasible:
            assert verdict.stable == is_stable(market, matching)
        if verdict.certificate is not None:
            assert pm.verify(market, verdict.certificate, matching)
        elif verdict.popular:
            assert market.groups
            met["popular without a certificate"] += 1
        elif verdict.feasible:
            assert verdict.challenger in found.feasible
            assert found.margin(verdict.challenger, matching) == verdict.margin > 0
            assert verdict.moves
        if not verdict.popular:
            proof = pm.solve(market).certificate
            values = {pair: rng.choice([-1, 1]) for pair in matching}
            assert not pm.verify(
                market, pm.Certificate(**vars(proof) | {"values": values, "claim": "popular"})
            )
        other = rng.choice(found.feasible)
        if verdict.feasible:
            assert pm.compare(market, other, matching).margin == found.margin(other, matching)
    return met


def edges_are_exact(market, found):
    """Every set of `popular_edges` is that of the elections, and nothing is undecided."""
    edges = pm.popular_edges(market)
    assert not edges.undecided
    assert not edges.partly_decided
    assert edges.pairs == set(found.edges)
    assert edges.minimal == set().union(*found.minimal)
    assert edges.dominant == set().union(*found.dominant)
    assert edges.certain == set.intersection(*map(set, found.popular))
    assert (edges.note is not None) == indexed_of(market).keeps_ties
    return edges


def edge_is_exact(market, found, pair):
    """The answer of `popular_edge` is that of the elections, and a yes has a witness that `check` accepts."""
    answer = pm.popular_edge(market, *pair)
    assert answer.decided
    assert answer.popular == (pair in found.edges)
    if not answer:
        assert (answer.cause == "outvoted") == any(pair in m for m in found.feasible)
        return answer
    assert pair in answer.witness
    assert answer.witness in getattr(found, answer.witness.goal or "popular")
    assert pm.check(market, answer.witness)
    if answer.witness.goal:
        assert pm.verify(market, answer.witness.certificate, answer.witness)
    return answer


def edges_agree(market, found, seed):
    """Popular edges are exact for the lists as submitted, and an explanation claims only what is so."""
    rng, popular = random.Random(seed), set(found.edges)
    edges_are_exact(market, found)
    pairs = sorted({pair for matching in found.matchings for pair in matching})
    for pair in rng.sample(pairs, min(2, len(pairs))):
        edge_is_exact(market, found, pair)

    matching = rng.choice([pm.solve(market), rng.choice(found.feasible)])
    blocking = pm.check(market, matching).blocking_pairs
    for side, names in (("left", market.left.names), ("right", market.right.names)):
        for name in rng.sample(names, min(2, len(names))):
            for option in pm.explain(market, name, side, matching).options:
                pair = (name, option.partner)[:: 1 if side == "left" else -1]
                assert option.assigned == (pair in matching or pair in matching.roster_pairs)
                assert option.blocking == (pair in blocking)
                assert {
                    "certain": all(pair in m for m in found.popular),
                    "possible": pair in popular and not all(pair in m for m in found.popular),
                    "never": pair not in popular,
                    "unknown": False,
                    "roster": pair in matching.roster_pairs,
                }[option.status]


def best_is_optimal(market, found, seed):
    """Whether `best` finds the true optimum. All that it claims must hold either way."""
    rng, kept = random.Random(seed), market.with_ties("keep")
    goal, objective = rng.choice(["dominant", "dominant", "minimal", "stable"]), rng.choice(OBJECTIVES)
    side = rng.choice(["left", "left", "right"])
    matching = pm.solve(market, goal, side, best=objective)
    if matching.market.closures != market.closures:
        # The places that close were chosen for this objective.
        kept, found = matching.market, exhaustive.search(matching.market)
    rivals = meeting(kept, found, goal)
    assert matching in rivals
    assert pm.verify(market, matching.certificate, matching)
    reached, optimum = merit(matching, objective, side), min(merit(m, objective, side) for m in rivals)
    assert reached <= merit(pm.solve(kept.with_ties("lottery"), goal, side), objective, side)
    assert reached == optimum or not matching.ceiling.optimal
    if goal != "stable":
        top = min(found.feasible, key=lambda m: merit(m, objective, side))
        assert matching.ceiling.pairs == len(top)
        assert (matching.ceiling.gap is None) == (reached == merit(top, objective, side))
    return reached == optimum


def broken_promises(market, matching):
    """The published pairs that are still to be had, and for which their applicant has nothing as good."""
    ranks, held = tiers(market.left), set(matching) | set(matching.roster_pairs)
    broken = []
    for a in market.left.names:
        old = [b for x, b in market.published if x == a and (b in ranks[a] or a in market.roster)]
        new = [b for x, b in held if x == a and b not in old]
        for b in sorted((b for b in old if (a, b) not in held), key=lambda b: ranks[a].get(b, 0)):
            as_good = [
                x for x in new if market.promise == "no-worse" and ranks[a].get(x, 0) <= ranks[a].get(b, 0)
            ]
            if as_good:
                new.remove(as_good[0])
            else:
                broken.append((a, b))
    return broken


def lost_seats(market, pair):
    """Whether a quota that covers the pair has no room for the locks and all that was published."""
    claims = {(a, b) for a, b in market.published if a in market.left and b in market.right} | set(
        market.locked
    )
    a, b = pair
    if b not in market.right or pair in market.forbidden:
        return True
    quotas = [({a}, 0, market.left.capacity[a]), ({b}, 1, market.right.capacity[b])]
    quotas += [
        (set(group.places), 1, group.capacity)
        for group in market.groups.values()
        if b in group.places and group.capacity is not None
    ]
    return any(sum(claim[s] in members for claim in claims) > most for members, s, most in quotas)


def repair_is_optimal(market, found, seed):
    """Whether a repair has the most pairs and fewest moves. It meets its goal and its promise either way."""
    rng, told = random.Random(seed), set(market.published)
    goal, side = (
        rng.choice(["dominant", "dominant", "minimal", "stable"]),
        rng.choice(["left", "left", "right"]),
    )
    matching = pm.solve(market, goal, side, best=rng.choice([None, *OBJECTIVES]))
    if matching.market.closures.closed != market.closures.closed:
        market, found = matching.market, exhaustive.search(matching.market)
    assert pm.verify(market, matching.certificate, matching)
    rivals, changes = meeting(market, found, goal), pm.changes(market.published, matching)
    assert matching in rivals
    if market.promise != "none":
        broken = broken_promises(market, matching)
        assert all(lost_seats(market, pair) for pair in broken)
        assert all(x.cause != "not kept" for x in changes.broken)
        assert {a for a, _ in broken} <= {x.name for x in changes.broken}
        rivals = [m for m in rivals if all(lost_seats(market, pair) for pair in broken_promises(market, m))]
        if goal == "stable":
            rivals = [m for m in rivals if len(broken_promises(market, m)) <= len(broken)]

    def score(m):
        return -len(m), len(told - set(m))

    return score(matching) == min(map(score, rivals))
