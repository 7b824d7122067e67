"""Each method of the search for popular edges by itself, against every election.

Together they would hide a fault: no formula is asked about a pair that another method has found.
"""

import random
from collections import Counter

import numpy as np
import pytest
from elections import MARKETS, small
from markets import grouped_market, ruled_market, tied_market

from popmatch._api.market import problem_of
from popmatch._api.matching import solution_of
from popmatch._engine.challenge import Objection
from popmatch._engine.edges.arena import arena_of
from popmatch._engine.edges.asking import Oracle
from popmatch._engine.edges.budget import Budget
from popmatch._engine.edges.claims import HAS, LACKS, TOPS, Claim
from popmatch._engine.edges.encoding import Depth
from popmatch._engine.edges.findings import Findings
from popmatch._engine.edges.roaming import Roamer
from popmatch._engine.edges.start import start_of
from popmatch._model.proof import Proof

KINDS = {"ties": tied_market, "rules": ruled_market, "groups": grouped_market}
SIZES = [8, pytest.param(MARKETS // 3, marks=pytest.mark.slow)]


def arenas(kind, markets):
    """Arenas with open pairs, and by claim the sets of slots of the matchings that meet it."""
    for seed, market, found, _ in small(KINDS[kind], markets):
        arena = arena_of(problem_of(market))
        if arena.graph.pairs:
            sets = {
                word: {tuple(arena.slots_of(solution_of(m).slots).tolist()) for m in getattr(found, word)}
                for word in ("feasible", "minimal", "dominant", "popular")
            }
            yield random.Random(seed), market, arena, sets


def admits(oracle, slots, centre):
    encoding = oracle._encoding
    literals = -encoding.held
    literals[list(slots)] *= -1
    return oracle._solver.solve([encoding.centred_on(centre), *literals.tolist()], 10**6)


def some(rng, matchings, most):
    return rng.sample(sorted(matchings), min(most, len(matchings)))


@pytest.mark.parametrize("markets", SIZES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_loose_formula_bars_no_matching_that_meets_its_claim(kind, markets):
    """However shallow it is, and whatever it has learnt from beaten matchings."""
    for rng, _, arena, sets in arenas(kind, markets):
        for claim in Claim:
            oracle = Oracle(
                arena, claim, Depth(rng.randint(0, 1), rng.randint(0, 1)), Budget(1e15), loose=True
            )
            for beaten in some(rng, sets["feasible"] - sets[claim.word], 8):
                slots = np.array(beaten, np.int32)
                objection = arena.challenge(slots).under_seats(claim.word)
                assert isinstance(objection, Objection)
                oracle._forbid(slots, objection)
                assert admits(oracle, beaten, 0) is False
            for slots in some(rng, sets[claim.word], 40):
                assert admits(oracle, slots, rng.randrange(arena.graph.pairs))


@pytest.mark.parametrize("markets", SIZES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_tight_formula_admits_just_the_certified_matchings(kind, markets):
    met = Counter()
    for rng, _, arena, sets in arenas(kind, markets):
        seats = [int(minimum.sum()) for _, minimum in arena.graph.quotas]
        for top in TOPS:
            oracle = Oracle(arena, top, Depth(seats[0], sum(seats[1:])), Budget(1e15), loose=False)
            for slots in some(rng, sets["popular"], 12) + some(rng, sets["feasible"], 6):
                is_certified = isinstance(arena.challenge(np.array(slots, np.int32)).certify(top.word), Proof)
                assert admits(oracle, slots, 0) == is_certified
                assert slots in sets[top.word] or not is_certified
                met[is_certified] += 1
    assert min(met[True], met[False]) >= markets


@pytest.mark.parametrize("markets", SIZES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_cutoff_search_has_a_witness_for_all_that_it_shows(kind, markets):
    for rng, market, arena, sets in arenas(kind, markets):
        for top in TOPS:
            findings = Findings(arena)
            roamer = Roamer(arena, top, start_of(problem_of(market)).copies[top], findings, Budget(1e15))
            for _ in range(2):
                roamer.roam(findings.open[top], findings.open[Claim.POPULAR], 5_000)
                roamer.seek(
                    findings.open[top], findings.open[Claim.POPULAR], rng.randrange(arena.graph.pairs), 5_000
                )
            for slot in np.flatnonzero(findings.shown[top, HAS]).tolist():
                witness = tuple(findings.witness(slot)[1].tolist())
                assert slot in witness
                assert witness in sets[top.word]
            for slot in np.flatnonzero(findings.shown[top, LACKS]).tolist():
                assert any(slot not in slots for slots in sets[top.word])
