"""Markets in the paper's setting that are rich in popular matchings, with their elections held."""

import random
from dataclasses import dataclass

import pytest

import popmatch as pm
from popmatch.exhaustive import Search, search


def _path(rng):
    """A path whose every second edge is liked best, so that its popular matchings often differ in size."""
    n = rng.choice([2, 2, 2, 3, 4])
    return [(i, i, 0.7, 0.7) for i in range(n)] + [(i, i + 1, 0.3, 0.3) for i in range(n - 1)]


def _square(rng):
    """Two couples with a rotation, or with a popular matching that is not stable."""
    if rng.random() < 0.5:
        return [(a, b, 0.3 + 0.4 * (a != b), 0.7 - 0.4 * (a != b)) for a in (0, 1) for b in (0, 1)]
    return [(a, b, 0.3 + 0.4 * b, 0.3 + 0.4 * a) for a in (0, 1) for b in (0, 1)]


def _blob(rng):
    men, women = rng.randint(1, 3), rng.randint(1, 3)
    return [
        (a, b, rng.random(), rng.random()) for a in range(men) for b in range(women) if rng.random() < 0.8
    ]


def make_market(seed, men=7, links=5):
    """Small pieces joined by random edges, with some men critical. Both sides are named 0, 1, 2 and so on.

    A popular matching that is small on one piece and large on another is neither minimal nor dominant.
    """
    rng = random.Random(seed)
    scores, size, pieces = {}, 0, [_path, _path]
    while pieces or size < men - 1:
        piece = (pieces.pop() if pieces else rng.choice([_path, _square, _square, _blob]))(rng)
        scores |= {(size + a, size + b): (his, hers) for a, b, his, hers in piece}
        size += 1 + max((max(a, b) for a, b, _, _ in piece), default=0)
    for _ in range(rng.randint(0, links)):
        scores.setdefault(
            (rng.randrange(size), rng.randrange(size)), (1.3 * rng.random(), 1.3 * rng.random())
        )
    sides = [{name: [] for name in rng.sample(range(size), size)} for _ in range(2)]
    for s, lists in enumerate(sides):
        for pair in sorted(scores, key=lambda pair: scores[pair][s]):
            lists[pair[s]].append(pair[1 - s])
    share = rng.choice([0, 0.2, 0.4, 0.6, 0.8])
    critical = [man for man in sides[0] if rng.random() < share]
    while groups := pm.shortages(market := pm.Market(pm.Side(sides[0], critical=critical), sides[1])):
        critical.remove(groups[0].crowded[0])
    return market


def plant(seed, size):
    """A dense market built round a popular matching of `size` pairs, and that matching.

    Each pair gets a height, the unmatched have 0, and an edge gets votes that add up to at most its climb.
    With heights from -1 up, and only critical men above 1, no alternating path or cycle can win.
    """
    rng = random.Random(seed)
    top = rng.choice([1, 1, 2, 3, 5, 7])
    height = {i: rng.randint(-1, top) for i in range(size)}
    men, women = ({name: {} for name in range(size + rng.randint(1, 2))} for _ in range(2))
    density = rng.choice([2, 3, 5, 8]) / size
    for m in men:
        for w in women:
            climb = height.get(w, 0) - height.get(m, 0)
            votes = [(a, b) for a in (1, -1)[: 1 + (m < size)] for b in (1, -1)[: 1 + (w < size)]]
            votes = [label for label in votes if sum(label) <= climb]
            if m == w < size:
                men[m][w] = women[w][m] = 0
            elif votes and rng.random() < density:
                label = max(rng.choices(votes, k=3), key=sum)
                men[m][w], women[w][m] = (-vote * (1 + rng.random()) for vote in label)
    lists = [{name: sorted(s, key=s.get) for name, s in side.items()} for side in (men, women)]
    critical = [man for man in height if height[man] > 1 or rng.random() < 0.2]
    return pm.Market(pm.Side(lists[0], critical=critical), lists[1]), [(i, i) for i in range(size)]


@dataclass
class Election:
    market: pm.Market
    found: Search

    @property
    def critical(self):
        return {man for man, minimum in self.market.left.minimum.items() if minimum}

    @property
    def neither(self):
        return [m for m in self.found.popular if m not in self.found.minimal + self.found.dominant]


@pytest.fixture(scope="session")
def planted():
    return plant


@pytest.fixture(scope="session")
def elections():
    """The markets on which each theorem is tested."""
    markets = [*map(make_market, range(560)), *(plant(seed, 3 + seed % 3)[0] for seed in range(140))]
    held = [Election(market, search(market)) for market in markets]
    assert sum(len(election.neither) for election in held) >= 200
    return held
