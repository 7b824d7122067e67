"""Each voter's net vote between two matchings, with the pairing of seats that suits the challenger."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from .._model.graph import Graph, Ints, Mask, Part, tally, where
from .._model.indexed import Indexed

#: The standing and the place of each newcomer, or of each leaver, best first.
_Moves = list[tuple[int, int]]


class _Moved(NamedTuple):
    """Some pairs, as one side sees them: the partner's standing, whose pair it is, and their group or -1."""

    standing: Ints
    owner: Ints
    group: Ints

    @classmethod
    def of(cls, indexed: Indexed, s: int, left_slots: Ints) -> "_Moved":
        half, slots = indexed.graph[s], indexed.graph.mirror(left_slots) if s else left_slots
        owner = half.owner(slots)
        group = np.full(len(slots), -1, np.int32) if half.groups is None else half.groups.of[owner]
        return cls(indexed.standing(s, slots), owner, group)


def ballots(
    indexed: Indexed, quotas: Graph, old: Ints, gained: Ints, lost: Ints, pairing: str
) -> list[dict[int, int]]:
    """The votes of the left, the right and the groups on gaining and losing these left slots from `old`.

    `quotas` is the market's graph with the quotas by which everyone votes.
    """
    groups, held = quotas.right.groups, quotas.held(old)
    limits = [(n - least, most - n) for n, (most, least) in zip(held, quotas.quotas, strict=True)]
    moved = [[_Moved.of(indexed, s, slots) for slots in (gained, lost)] for s in (0, 1)]
    changes: list[dict[int, tuple[_Moves, _Moves]]] = [defaultdict(lambda: ([], [])) for _ in range(3)]
    votes = []
    for s, (newcomers, leavers) in enumerate(moved):
        own, is_simple = _simple_votes(newcomers, leavers, limits[s], pairing)
        for which, pairs in enumerate((newcomers, leavers)):
            rest = (column[~is_simple[pairs.owner]].tolist() for column in pairs)
            for rank, v, g in sorted(zip(*rest, strict=True)):
                (changes[s][v] if g < 0 else changes[Part.GROUPS][g])[which].append((rank, v))
        for v, moves in changes[s].items():
            own[v] = _vote(*moves, _least_pairs(len(moves[0]), len(moves[1]), limits[s], v), pairing)
        votes.append(own)
    if groups is None:
        return [*votes, {}]
    tasks = {}
    for g, moves in changes[Part.GROUPS].items():
        coming, going = (Counter(place for _, place in part) for part in moves)
        local = {p: k for p in coming if (k := _least_pairs(coming[p], going[p], limits[1], p))}
        tasks[g] = _Task(
            *moves,
            max(_least_pairs(len(moves[0]), len(moves[1]), limits[Part.GROUPS], g), sum(local.values())),
            local,
        )
    return [*votes, _group_votes(tasks)]


def _simple_votes(
    coming: _Moved, going: _Moved, limits: tuple[Ints, Ints], pairing: str
) -> tuple[dict[int, int], Mask]:
    """`_vote` at once for all who are in no group, and gain at most one partner and lose at most one.

    Returns their votes, and who they are.
    """
    size = len(limits[0])
    gains, losses = tally(coming.owner, size), tally(going.owner, size)
    is_simple = (gains <= 1) & (losses <= 1) & (gains + losses > 0)
    standing = np.zeros((2, size), np.int64)
    for row, moves in zip(standing, (coming, going), strict=True):
        is_simple[moves.owner[moves.group >= 0]] = False
        row[moves.owner] = moves.standing
    swaps = (gains == 1) & (losses == 1)
    wins = swaps & (standing[0] < standing[1])
    must_pair = (limits[0] < 1) | (limits[1] < 1) | (pairing != "seats")
    votes = gains - losses + wins - (swaps & ~wins & must_pair)
    voters = where(is_simple)
    return dict(zip(voters.tolist(), votes[voters].tolist(), strict=True)), is_simple


def _least_pairs(gained: int, lost: int, limits: tuple[Ints, Ints], v: int) -> int:
    """How many newcomers must face a leaver, given the partners above the minimum and the empty seats."""
    return min(gained, lost, max(0, lost - int(limits[0][v]), gained - int(limits[1][v])))


def _vote(gained: _Moves, lost: _Moves, least: int, pairing: str) -> int:
    """The net vote of someone with at least this many pairs to make. The indifferent vote to stay."""
    most = min(len(gained), len(lost))
    if pairing == "ordered":
        wins, paired = sum(g[0] < x[0] for g, x in zip(gained, lost, strict=False)), most
    else:
        # Going down the lost partners, the best unused newcomer wins whenever any newcomer would.
        wins = 0
        for rank, _ in lost:
            wins += wins < len(gained) and gained[wins][0] < rank
        # A losing pairing is better undone, so that both face an empty seat, as far as the quotas allow.
        paired = most if pairing == "partners" else max(wins, least)
    return len(gained) - len(lost) + 2 * wins - paired


class _Task(NamedTuple):
    gained: _Moves
    lost: _Moves
    #: The least number of pairs in all, and within each place that needs some.
    least: int
    local: dict[int, int]


def _group_votes(tasks: dict[int, _Task]) -> dict[int, int]:
    """Voting place by place is a lower bound, and ignoring places an upper. A program settles the rest."""
    votes = {g: _vote(task.gained, task.lost, task.least, "seats") for g, task in tasks.items()}
    hard = [g for g, task in tasks.items() if task.local and _place_by_place(task) < votes[g]]
    for first in range(0, len(hard), 20):
        some = hard[first : first + 20]
        votes.update(zip(some, _programmed([tasks[g] for g in some]), strict=True))
    return votes


def _place_by_place(task: _Task) -> int:
    def part(places: set[int], inside: bool) -> tuple[_Moves, _Moves]:
        gained, lost = ([move for move in moves if (move[1] in places) == inside] for moves in task[:2])
        return gained, lost

    rest, more = part(set(task.local), False), task.least - sum(task.local.values())
    if more > min(map(len, rest)):
        return -len(task.gained) - len(task.lost)
    return _vote(*rest, more, "seats") + sum(
        _vote(*part({p}, True), k, "seats") for p, k in task.local.items()
    )


def _programmed(tasks: list[_Task]) -> list[int]:
    """The best pairing of each group, by an integer program.

    Pairs are made in pools: each place that needs some, and the group as a whole. A pool has a column for
    each member that is in a winning pair there, and one for its number of losing pairs.
    """
    from scipy.optimize import Bounds, LinearConstraint
    from scipy.sparse import coo_array

    from .._engine.highs import minimise

    gain: list[int] = []
    rows: list[tuple[dict[int, int], float, float]] = []

    def column(worth: int) -> int:
        gain.append(worth)
        return len(gain) - 1

    ends = [0]
    for task in tasks:
        # A leaver comes before a newcomer of equal standing, who cannot beat it.
        members = sorted([(rank, 1, p) for rank, p in task.gained] + [(rank, -1, p) for rank, p in task.lost])
        uses: list[list[int]] = [[] for _ in members]
        losing: dict[int | None, int] = {}
        pairs = {}
        for pool in (*task.local, None):
            waiting: dict[int, int] = {}
            losing[pool] = column(-1)
            pairs[pool] = {losing[pool]: 1}
            for i, (_, sign, place) in enumerate(members):
                if pool in (None, place):
                    uses[i].append(column(sign > 0))
                    pairs[pool][uses[i][-1]] = sign > 0
                    # The winning newcomers so far who still wait for a worse leaver.
                    after = column(0)
                    rows.append(({**waiting, uses[i][-1]: sign, after: -1}, 0, 0))
                    waiting = {after: 1}
            rows.append((waiting, 0, 0))
        rows += ((dict.fromkeys(columns, 1), 0, 1) for columns in uses)
        for pool, least in (*task.local.items(), (None, task.least)):
            pools = list(losing) if pool is None else [pool]
            rows.append(({c: w for q in pools for c, w in pairs[q].items()}, least, np.inf))
            for side in (1, -1):
                own = [
                    i for i, (_, sign, place) in enumerate(members) if sign == side and pool in (None, place)
                ]
                rows.append(
                    (
                        dict.fromkeys([*(c for i in own for c in uses[i]), *(losing[q] for q in pools)], 1),
                        0,
                        len(own),
                    )
                )
        ends.append(len(gain))
    cells = np.array([(r, c, w) for r, (row, _, _) in enumerate(rows) for c, w in row.items()])
    matrix = coo_array(
        (cells[:, 2].astype(np.float64), (cells[:, 0], cells[:, 1])), shape=(len(rows), len(gain))
    )
    constraint = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
    outcome = minimise(
        -np.array(gain, np.float64),
        "counting the votes of the groups",
        integrality=np.ones(len(gain), np.int8),
        bounds=Bounds(0),
        constraints=constraint,
    )
    assert outcome.values is not None, "some pairing is always allowed"
    totals = np.add.reduceat(np.rint(outcome.values) * gain, ends[:-1])
    return [len(task.gained) - len(task.lost) + int(total) for task, total in zip(tasks, totals, strict=True)]
