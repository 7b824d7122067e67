"""Small markets for tests against the exhaustive election."""

import random
from dataclasses import replace
from itertools import product

from hypothesis import strategies as st

import popmatch as pm

#: Each shape of capacities, as the most seats that a left and a right participant may have.
SEATS = {"one-to-one": (1, 1), "many-to-one": (1, 3), "one-to-many": (3, 1), "many-to-many": (2, 3)}

OBJECTIVES = ("mean-rank", "first-choices", "worst-rank")
EVEN = ("groups", "right", "left")


def two_by_two(**left_quotas):
    """The smallest market in which the stable matching leaves someone out."""
    return pm.Market(
        pm.Side({"Ana": ["North", "South"], "Ben": ["North"]}, **left_quotas),
        {"North": ["Ana", "Ben"], "South": ["Ana"]},
    )


def from_case(case):
    """The market of a reference case."""
    sides = (case["market"][side] for side in ("left", "right"))
    return pm.Market(
        *(
            pm.Side(
                {name: entry["prefers"] for name, entry in side.items()},
                {name: entry.get("capacity", 1) for name, entry in side.items()},
                {name: entry.get("minimum", 0) for name, entry in side.items()},
            )
            for side in sides
        )
    )


def as_sets(matchings):
    return {frozenset(map(tuple, matching)) for matching in matchings}


def _uniform(rng, most):
    """Scores for the pairs of a random graph. A pair's two scores are its members' liking; low is good."""
    pairs = list(product(range(rng.randint(1, most)), range(rng.randint(1, most))))
    return {pair: (rng.random(), rng.random()) for pair in pairs if rng.random() < 0.7}


def _opposed(rng, most):
    """A Latin square whose sides want opposite things, which has many rotations."""
    n = rng.randint(3, most)
    noise = rng.choice([0, 0.7, 1.5])
    return {
        (a, b): ((b - a) % n + rng.random() * noise, (a - b - 1) % n + rng.random() * noise)
        for a in range(n)
        for b in range(n)
        if rng.random() < 0.95
    }


def _gadgets(rng, most):
    """Paths that have a small and a large popular matching, and a few pairs between them.

    Taking the small matching on one path and the large on another is neither minimal nor dominant.
    """
    size = 2 * rng.randint(2, max(2, (most + 1) // 2))
    scores = {}
    for i in range(0, size, 2):
        scores |= {(i, i): (0.2, 0.2), (i, i + 1): (0.6, 0.5), (i + 1, i): (0.5, 0.6)}
    for _ in range(rng.randint(0, 4)):
        scores.setdefault(
            (rng.randrange(size), rng.randrange(size)), (1.3 * rng.random(), 1.3 * rng.random())
        )
    return scores


def _ladder(rng, most):
    """A chain that pushes critical participants up several levels."""
    n = rng.randint(3, most + 1)
    scores = {(i, i): (0.7, 0.7) for i in range(n)} | {(i + 1, i): (0.3, 0.3) for i in range(n - 1)}
    for _ in range(rng.randint(0, 3)):
        scores.setdefault((rng.randrange(n), rng.randrange(n)), (rng.random(), rng.random()))
    return scores


def _side(rng, scores, s, seats, roomy, needy):
    lists = {}
    for pair in sorted(scores, key=lambda pair: scores[pair][s]):
        lists.setdefault(f"{'ab'[s]}{pair[s]}", []).append(f"{'ba'[s]}{pair[1 - s]}")
    if rng.random() < 0.05:
        lists[f"{'ab'[s]}-alone"] = []
    names = sorted(lists)
    rng.shuffle(names)
    capacity = {name: rng.randint(min(2, seats), seats) if rng.random() < roomy else 1 for name in names}
    if names and rng.random() < 0.08:
        capacity[names[0]] = 0
    minimum = {name: rng.randint(1, high) for name, high in capacity.items() if high and rng.random() < needy}
    return pm.Side({name: lists[name] for name in names}, capacity, minimum)


def random_market(seed, shape=None, most=None):
    """A market small enough for exhaustive search, unless `most` participants a side are asked for."""
    rng = random.Random(seed)
    shape = shape or rng.choice(list(SEATS))
    family = rng.choice([_uniform, _opposed, _gadgets, _ladder])
    small = 4 if shape == "many-to-many" or (shape != "one-to-one" and family is _opposed) else 5
    scores = family(rng, most or small)
    # Many quotas would flatten the structure that two of the families are there for.
    light = family in (_gadgets, _opposed) and rng.random() < 0.7
    needs = [0, 0, 0.2] if light else [0, 0, 0.3, 0.6, 1]
    roomy = 0.25 if light and family is _gadgets else 0.7
    return pm.Market(*(_side(rng, scores, s, SEATS[shape][s], roomy, rng.choice(needs)) for s in (0, 1)))


def markets(shape=None):
    """The Hypothesis strategy for `random_market`."""
    return st.integers(0, 2**32).map(lambda seed: random_market(seed, shape))


def chain(n):
    """One feasible matching, which needs a level for each participant."""
    left = {f"a{i}": [f"b{j}" for j in (i - 1, i) if j >= 0] for i in range(n)}
    right = {f"b{i}": [f"a{j}" for j in (i + 1, i) if j < n] for i in range(n)}
    return pm.Market(pm.Side(left, minimum=1), right)


def ring(n):
    """Two feasible matchings, each preferred by half of the ring. The levels rise, and nothing is pruned."""
    way = [1 if i < n // 2 else -1 for i in range(n)]
    left = {f"a{i}": [f"b{(i - 1) % n}", f"b{i}"][:: way[i]] for i in range(n)}
    right = {f"b{i}": [f"a{(i + 1) % n}", f"a{i}"][:: way[i]] for i in range(n)}
    return pm.Market(pm.Side(left, minimum=1), right)


def _with_ties(rng, side):
    chance = rng.choice([0, 0.3, 0.6, 1])
    lists = {}
    for name, listed in side.preferences.items():
        lists[name] = []
        for other in listed:
            if lists[name] and rng.random() < chance:
                lists[name][-1].append(other)
            else:
                lists[name].append([other])
    return pm.Side(lists, side.capacity, side.minimum)


def tied_market(seed, ties="keep"):
    """A small market of any shape, with ties on neither, either or both sides."""
    rng, strict = random.Random(f"ties {seed}"), random_market(seed, most=4)
    return pm.Market(_with_ties(rng, strict.left), _with_ties(rng, strict.right), ties=ties, seed=seed % 3)


def _groups(rng, left, right):
    places, groups = rng.sample(right.names, len(right)), {}
    while len(places) > 1 or (places and rng.random() < 0.5):
        size = rng.choice([1, 2, 2, 2, 3])
        own, places = places[:size], places[size:]
        needed, seats = (sum(quota[p] for p in own) for quota in (right.minimum, right.capacity))
        capacity = rng.randint(max(needed, min(1, seats)), seats)
        order = pm.Side({"": rng.sample(left.names, len(left))})
        prefers = (_with_ties(rng, order) if rng.random() < 0.3 else order).preferences[""]
        minimum = rng.randint(0, capacity) if rng.random() < 0.25 else 0
        groups[f"g{len(groups)}"] = pm.Group(own, capacity, minimum, prefers if rng.random() < 0.5 else None)
    return groups


def ruled_market(seed, kinds=None):
    """A small market with a mix of groups, locks, vetoes, closures, a roster, ties and ranks first."""
    rng = random.Random(f"rules {seed}")
    while True:
        base = tied_market(rng.getrandbits(32), rng.choice(["keep", "keep", "lottery", "listed"]))
        left, right = base.left, base.right
        pairs = list(product(left.names, right.names))
        rules = {
            "groups": _groups(rng, left, right),
            "locked": rng.sample(pairs, min(len(pairs), rng.randint(1, 2))),
            "forbidden": rng.sample(pairs, min(len(pairs), rng.randint(1, 3))),
            "may_close": [name for name in right.names if rng.random() < 0.6],
            "roster": ["late", "later"],
        }
        chosen = kinds or [kind for kind in rules if rng.random() < (0.7 if kind == "groups" else 0.3)]
        try:
            market = base.with_rules(**{kind: rules[kind] for kind in chosen})
            if not kinds and rng.random() < 0.2:
                market = market.with_ranks_first(rng.choice(OBJECTIVES))
            assert set(market.closures.closed) <= set(market.may_close)
        except pm.InputError:
            continue
        return market


def even_market(seed, who=None):
    """A small market with even loads, before or after the ranks, and often with rules or a promise."""
    rng = random.Random(f"even {seed}")
    kinds = [who or rng.choice(EVEN), *(kind for kind in EVEN if rng.random() < 0.15)]
    while True:
        make = rng.choice([tied_market, roomy_market, roomy_market, ruled_market, changed_market])
        market = make(rng.getrandbits(32))
        has_seats = (
            market.groups
            if kinds[0] == "groups"
            else max(getattr(market, kinds[0]).capacity.values(), default=0) > 1
        )
        if has_seats:
            return market.with_ranks_first(rng.choice([None] * 3 + [*OBJECTIVES])).with_even(kinds)


def roomy_market(seed):
    """A small market with seats to spare and unequal capacities, in which loads can differ much."""
    rng = random.Random(f"roomy {seed}")
    pairs = list(product(range(rng.randint(2, 5)), range(rng.randint(2, 5))))
    scores = {pair: (rng.random(), rng.random()) for pair in rng.sample(pairs, min(len(pairs), 10))}
    seats = rng.choice([(1, 6), (1, 6), (2, 4), (4, 2), (6, 1)])
    left, right = (_with_ties(rng, _side(rng, scores, s, seats[s], 0.9, 0.1)) for s in (0, 1))
    groups = _groups(rng, left, right) if rng.random() < 0.6 else {}
    groups = {name: replace(g, capacity=None) if rng.random() < 0.3 else g for name, g in groups.items()}
    may_close = [name for name in right.names if rng.random() < 0.3]
    ties = rng.choice(["keep", "lottery"])
    return pm.Market(left, right, ties=ties, seed=seed % 3, groups=groups, may_close=may_close)


def _parts(market):
    """What a market was made of, as plain data to edit."""
    kept = market.with_ties("keep")
    return {
        "lists": [dict(side.preferences) for side in (kept.left, kept.right)],
        "capacity": [dict(side.capacity) for side in (market.left, market.right)],
        "minimum": [dict(side.minimum) for side in (market.left, market.right)],
        "groups": {name: replace(group, prefers=None) for name, group in market.groups.items()},
        "rules": {kind: getattr(market, kind) for kind in ("locked", "may_close", "roster", "cancelled")},
    }


def _made_of(parts, like):
    sides = map(pm.Side, parts["lists"], parts["capacity"], parts["minimum"])
    market = pm.Market(*sides, ties="keep", seed=like.seed).with_rules(
        groups=parts["groups"], **parts["rules"]
    )
    return market.with_ranks_first(like.ranks_first)


def _withdraw(rng, parts):
    name = rng.choice(list(parts["lists"][0]))
    for own in ("lists", "capacity", "minimum"):
        del parts[own][0][name]
    for place, listed in parts["lists"][1].items():
        tiers = ([x for x in (tier if isinstance(tier, list) else [tier]) if x != name] for tier in listed)
        parts["lists"][1][place] = [tier for tier in tiers if tier]
    parts["rules"]["locked"] = [pair for pair in parts["rules"]["locked"] if pair[0] != name]
    parts["rules"]["roster"] = [other for other in parts["rules"]["roster"] if other != name]


def _come_late(rng, parts):
    left, right = parts["lists"]
    left["new"] = rng.sample(list(right), rng.randint(1, min(3, len(right))))
    parts["minimum"][0]["new"] = rng.randint(0, 1)
    for place in left["new"]:
        right[place].insert(rng.randint(0, len(right[place])), "new")


def _change_seats(step):
    def change(rng, parts):
        s = int(rng.random() < 0.8)
        name = rng.choice(list(parts["capacity"][s]))
        parts["capacity"][s][name] += step
        parts["minimum"][s][name] = min(parts["minimum"][s][name], parts["capacity"][s][name])

    return change


def _cut_a_group(rng, parts):
    name = rng.choice(list(parts["groups"]))
    parts["groups"][name] = replace(parts["groups"][name], capacity=parts["groups"][name].capacity - 1)


def _raise_a_minimum(rng, parts):
    s = rng.randint(0, 1)
    parts["minimum"][s][rng.choice(list(parts["minimum"][s]))] += 1


def _add_a_pair(kind):
    def change(rng, parts):
        parts["rules"].setdefault(kind, []).append(tuple(rng.choice(list(side)) for side in parts["lists"]))

    return change


CHANGES = {
    "nothing": lambda rng, parts: None,
    "withdrawal": _withdraw,
    "late form": _come_late,
    "cancellation": lambda rng, parts: parts["rules"]["cancelled"].append(
        rng.choice(list(parts["lists"][1]))
    ),
    "seat added": _change_seats(1),
    "seat lost": _change_seats(-1),
    "group cut": _cut_a_group,
    "minimum raised": _raise_a_minimum,
    "move by hand": _add_a_pair("locked"),
    "veto": _add_a_pair("forbidden"),
}


def changed_market(seed, change=None):
    """A small market with a mix of rules, whose allocation was published before one random change."""
    rng = random.Random(f"changes {seed}")
    while True:
        like = ruled_market(rng.getrandbits(32)) if rng.random() < 0.7 else tied_market(rng.getrandbits(32))
        parts = _parts(like)
        try:
            published = pm.solve(_made_of(parts, like), best=rng.choice([None, "mean-rank"]))
            CHANGES[change or rng.choice(list(CHANGES))](rng, parts)
            promise = rng.choice(["no-worse", "no-worse", "same", "none"])
            market = _made_of(parts, like).with_published(published, promise)
            assert set(market.closures.closed) <= set(market.may_close)
        except (pm.InputError, IndexError, ValueError):
            continue
        return market


def lettered_groups(applicants, places, capacity):
    """A market in which a letter is a name, and the places p and q share two seats."""
    left, right = ({entry[0]: list(entry[2:]) for entry in side.split()} for side in (applicants, places))
    return pm.Market(left, pm.Side(right, capacity), ties="listed", groups={"g": pm.Group(["p", "q"], 2)})


#: In each, the pair cp is only in a popular matching that has no certificate.
UNCERTIFIED = [
    ("a:q b:xq c:qpx d:pq", "p:cd q:bcda x:cb", {"p": 2, "x": 2}),
    ("a:q b:xq c:qpx d:p", "p:cd q:bca x:cb", {"p": 2}),
]


def grouped_market(seed):
    """Four or five applicants who crowd one group, so that popular matchings often lack a certificate."""
    if seed < len(UNCERTIFIED):
        return lettered_groups(*UNCERTIFIED[seed])
    rng = random.Random(f"groups {seed}")
    shared, names = ["p", "q", "r"][: rng.randint(2, 3)], list("abcde")[: rng.randint(4, 5)]
    places = [*shared, "x"]
    lists = {a: rng.sample(places, rng.randint(2, 3)) for a in names}
    ranks = {b: [a for a in rng.sample(names, len(names)) if b in lists[a]] for b in places}
    needy = rng.choice([0, 0, 0, 0.3])
    left = pm.Side(lists, {"a": rng.choice([1, 1, 1, 2])}, {a: 1 for a in names if rng.random() < needy})
    capacity = {b: rng.randint(1, 3) for b in places}
    right = pm.Side(ranks, capacity, {b: 1 for b in ("p", "q", "x") if rng.random() < needy})
    if rng.random() < 0.3:
        left, right = _with_ties(rng, left), _with_ties(rng, right)
    group = pm.Group(shared, rng.randint(2, 3), int(rng.random() < needy))
    return pm.Market(left, right, ties=rng.choice(["keep", "listed", "lottery"]), groups={"g": group})
