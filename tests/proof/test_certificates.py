import json
from dataclasses import replace
from itertools import product

import pytest
from markets import as_sets, random_market, two_by_two

import popmatch as pm
from popmatch import exhaustive

CLAIMS = ("popular", "minimal", "dominant")


def holds(market, certificate):
    """The conditions for a feasible market, seat by seat."""
    values, claim = certificate.values, certificate.claim
    matching = pm.Matching(market, list(values))
    empty, bound = int(claim == "dominant"), int(claim != "minimal")

    def seats(side, who, other):
        """(x, vote for `other`) of each seat."""
        lists, partners = getattr(market, side), matching.partners(who, side)
        rank, flip = lists.preferences[who].index, 1 if side == "left" else -1
        filled = [(values[(who, p)[::flip]], 1 if rank(other) < rank(p) else -1) for p in partners]
        return filled + [(flip * empty, 1)] * (len(partners) < lists.capacity[who])

    outside = [
        (a, b) for a, listed in market.left.preferences.items() for b in listed if (a, b) not in values
    ]
    return (
        matching.shortfall == 0
        and all(
            x <= bound for (a, _), x in values.items() if len(matching.partners(a)) > market.left.minimum[a]
        )
        and all(
            x >= -bound
            for (_, b), x in values.items()
            if len(matching.partners(b, "right")) > market.right.minimum[b]
        )
        and all(
            xt - xs >= vote_a + vote_b
            for a, b in outside
            for (xs, vote_a), (xt, vote_b) in product(seats("left", a, b), seats("right", b, a))
        )
    )


def corruptions(market, certificate, matchings):
    """Every change of the claim or of one number, and the numbers moved to every nearby matching."""
    values = certificate.values
    yield from (replace(certificate, claim=claim) for claim in CLAIMS)
    for pair, step in product(values, (-3, -2, -1, 1, 2, 3)):
        yield replace(certificate, values={**values, pair: values[pair] + step})
    for other in matchings:
        if 0 < len(set(other) ^ set(values)) <= 2:
            for x in (-1, 0, 1):
                yield replace(certificate, values={pair: values.get(pair, x) for pair in other})
    for field, side in product(("crowded", "scarce"), ("left", "right")):
        groups = getattr(certificate, field)
        for name in getattr(market, side).names:
            yield replace(certificate, **{field: {**groups, side: list(set(groups.get(side, ())) ^ {name})}})


def test_a_corrupted_certificate_passes_only_if_it_is_still_a_proof():
    rejected = 0
    for seed in range(60):
        market = random_market(seed, most=3)
        found = exhaustive.search(market)
        true = {claim: as_sets(getattr(found, claim)) for claim in CLAIMS}
        for goal in ("minimal", "dominant"):
            for changed in corruptions(market, pm.solve(market, goal).certificate, found.matchings):
                valid = pm.verify(market, changed).valid
                rejected += not valid
                assert not valid or frozenset(changed.pairs) in true[changed.claim]
                if not any([*changed.crowded.values(), *changed.scarce.values()]):
                    assert valid == holds(market, changed)
    assert rejected > 3000


def test_no_numbers_prove_a_false_claim():
    tried = 0
    for seed in range(25):
        market = random_market(seed, most=3)
        found, honest = exhaustive.search(market), pm.solve(market).certificate
        for claim in CLAIMS:
            false = as_sets(found.feasible) - as_sets(getattr(found, claim))
            for pairs in sorted(map(sorted, false), key=lambda pairs: (-len(pairs), pairs))[:2]:
                for numbers in product((-1, 0, 1), repeat=len(pairs)) if len(pairs) <= 3 else ():
                    tried += 1
                    assert not pm.verify(
                        market, replace(honest, claim=claim, values=dict(zip(pairs, numbers, strict=True)))
                    )
    assert tried > 500


BOTH = [("Ana", "South"), ("Ben", "North")]


@pytest.mark.parametrize(
    ("claim", "values", "fault"),
    [
        (
            "popular",
            {BOTH[0]: -1, BOTH[1]: 2},
            'x is above 1 where the left member has a seat to spare: "Ben"',
        ),
        (
            "popular",
            {BOTH[0]: -2, BOTH[1]: 1},
            'x is below -1 where the right member has a seat to spare: "Ana"',
        ),
        ("minimal", {BOTH[0]: 0, BOTH[1]: 2}, "x is above 0"),
        ("popular", {BOTH[0]: 0, BOTH[1]: 1}, 'gains more votes than the numbers x allow: "Ana" and "North"'),
        ("dominant", {("Ana", "North"): 1}, "gains more votes"),
        ("popular", {BOTH[0]: -1, BOTH[1]: 2**40}, "x is out of range"),
        ("popular", {BOTH[0]: -1, BOTH[1]: 2**70}, "whole number in range"),
        ("popular", {BOTH[0]: -1, BOTH[1]: 1.0}, "whole number"),
        ("popular", {("Ana", "North"): 0, BOTH[1]: 0}, "more partners than its capacity"),
        ("popular", {("Ben", "South"): 0}, "not mutually acceptable"),
        ("popular", {("Cy", "South"): 0}, "not on the left side"),
        ("fair", {("Ana", "North"): 0}, "the claim must be one of"),
    ],
)
def test_each_condition_has_its_message(claim, values, fault):
    assert fault in pm.verify(two_by_two(), pm.Certificate(claim, values)).faults[0]


def test_an_avoidable_shortfall_cannot_be_excused():
    market = two_by_two(critical=["Ben"])
    for scarce in ([], ["North"], ["North", "South"]):
        excuse = pm.Certificate("minimal", {("Ana", "North"): 0}, {"left": ["Ben"]}, {"right": scarce})
        assert "misses its minimums by 1" in pm.verify(market, excuse).faults[0]


def test_a_certificate_is_for_one_matching_of_one_market():
    certificate = pm.solve(two_by_two()).certificate
    assert "another matching" in pm.verify(two_by_two(), certificate, [("Ana", "North")]).faults[0]
    assert not pm.verify(two_by_two(capacity=2), certificate)


def test_saving_and_loading(tmp_path):
    left = pm.Side({1: [("x", 2)], "1": [("x", 2)], "é\n": [None]}, minimum=1)
    market = pm.Market(left, {("x", 2): [1, "1"], None: ["é\n"]})
    certificate = pm.solve(market).certificate
    certificate.save(tmp_path / "proof.json")
    loaded = pm.Certificate.load(tmp_path / "proof.json")
    assert loaded == certificate
    assert loaded.crowded == {"left": [1, "1"]}
    assert pm.verify(market, loaded)
    with pytest.raises(pm.InputError, match="cannot be saved"):
        pm.Certificate("popular", {(frozenset(), "x"): 0}).save(tmp_path / "odd.json")


VERSION_1 = {
    "format": "popmatch-certificate",
    "version": 1,
    "claim": "dominant",
    "pairing": "seats",
    "pairs": [["Ana", "South", -1], ["Ben", "North", 1]],
    "crowded": {},
    "scarce": {},
}


def test_version_1_opens(tmp_path):
    (tmp_path / "proof.json").write_text(json.dumps(VERSION_1))
    assert pm.verify(two_by_two(), pm.Certificate.load(tmp_path / "proof.json"), BOTH)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"format": "other"}, "not a certificate"),
        ({"version": 4}, "versions 1 to 3, not 4"),
        ({"version": True}, "versions 1 to 3, not True"),
        ({"claim": ["dominant"]}, '"claim" must be'),
        ({"pairing": "partners"}, '"pairing" must be'),
        ({"pairs": None}, '"pairs" must be'),
        ({"pairs": [["Ana", "South"]]}, "pair 1 must be"),
        ({"pairs": [["Ana", {}, 1]]}, "pair 1 must be"),
        ({"pairs": [["Ana", "South", 1.5]]}, "whole number"),
        ({"pairs": [["Ana", "South", 1]] * 2}, "pair 2 repeats"),
        ({"crowded": {"middle": []}}, '"crowded" must hold'),
        ({"scarce": ["North"]}, '"scarce" must hold'),
        ({"extra": 1}, 'unknown key "extra"'),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, fault):
    (tmp_path / "proof.json").write_text(json.dumps(VERSION_1 | change))
    with pytest.raises(pm.InputError, match=fault):
        pm.Certificate.load(tmp_path / "proof.json")


def test_a_settled_pair_still_counts_towards_a_minimum():
    market = pm.Market(
        pm.Side({"a": ["w"], "b": ["x", "w"]}, capacity={"b": 2}, minimum={"b": 1}),
        pm.Side({"w": ["a", "b"], "x": ["b"]}, capacity={"x": 2}, minimum={"w": 1, "x": 2}),
    )
    beaten = [("b", "w"), ("b", "x")]
    assert pm.compare(market, [("a", "w"), ("b", "x")], beaten).margin == 1
    honest = pm.solve(market).certificate
    for x in range(-4, 5):
        assert not pm.verify(market, replace(honest, claim="popular", values=dict.fromkeys(beaten, x)))
