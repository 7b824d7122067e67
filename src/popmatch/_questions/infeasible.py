"""Why a matching is not among those that the vote is between."""

import numpy as np

from .._base.words import count, listing, show
from .._engine.solution import Solution
from .._model.graph import SIDES, Ints, Part, where, without


def why_infeasible(solution: Solution) -> str:
    """The first rule, minimum or restriction that it fails."""
    problem, indexed = solution.problem, solution.indexed
    if lacking := indexed.named_pairs(without(indexed.locked_slots, solution.slots)):
        pairs = listing([f"{a} with {b}" for a, b in lacking])
        return f"It lacks {count(len(lacking), 'locked pair')}: {pairs}."
    if unkept := _broken_promises(solution):
        return unkept
    if len(short := _running_short(solution)):
        return " ".join(
            ["A place that may close runs with its minimum or not at all.", *_loads(solution, short)]
        )
    if not np.array_equal(solution.closed, problem.closing.closed):
        return other_closures(solution)
    if not problem.promised.admits(solution.slots):
        return "It breaks more promises than it must, where seats were lost."
    if not problem.relaxed.reduced.admits(solution.slots):
        return _missed_minimums(solution)
    turns = enumerate(problem.restrictions, 1)
    turn, broken = next(
        (k, each) for k, each in turns if not problem.narrowed_by(k).reduced.admits(solution.slots)
    )
    return broken.shortcoming(indexed, solution.slots, problem.narrowed_by(turn).slots)


def keeps_to_its_closures(solution: Solution) -> bool:
    """Whether it closes other places than the market does, and keeps the locks and the rule for closing."""
    return (
        not np.array_equal(solution.closed, solution.problem.closing.closed)
        and not len(_running_short(solution))
        and not _broken_promises(solution)
        and not len(without(solution.indexed.locked_slots, solution.slots))
    )


def other_closures(solution: Solution) -> str:
    own, chosen = (
        listing(solution.indexed.named(1, closed)) or "no place"
        for closed in (solution.closed, solution.problem.closing.closed)
    )
    return f"It closes {own}. popmatch closes {chosen}, and the vote is among the matchings that do the same."


def _broken_promises(solution: Solution) -> str:
    """In words, the promises that it breaks although no seat was lost there. Empty if there are none."""
    indexed, promises = solution.indexed, solution.problem.promises
    if promises is None:
        return ""
    left, right = promises.graph
    is_let_down = promises.stays_full & (solution.counts[Part.LEFT] < left.capacity)
    is_let_down[left.owner(without(where(promises.forced), solution.slots))] = True
    is_let_down[solution.ids[0][promises.removed[solution.slots]]] = True
    is_over = solution.counts[Part.RIGHT] > right.capacity
    if right.groups is not None:
        is_over |= np.append(solution.counts[Part.GROUPS] > right.groups.capacity, False)[right.groups.of]
    is_let_down[promises.reserved[is_over[promises.reserved[:, 1]], 0]] = True
    if names := indexed.named(0, where(is_let_down)):
        return f"It does not keep the promise to {listing(names)}."
    kept, floors = promises.kept_open, solution.problem.floors(solution.closed)[Part.RIGHT]
    if emptied := indexed.named(1, kept[solution.counts[Part.RIGHT][kept] < floors[kept]]):
        return f"It takes {listing(emptied)}, which was announced and may close, further below its minimum."
    return ""


def _running_short(solution: Solution) -> Ints:
    """The places that may close, and run below their minimum."""
    may_close = solution.problem.doubtful
    is_running = solution.counts[Part.RIGHT][may_close] > 0
    held, needed = solution.counts[Part.RIGHT][may_close], solution.indexed.graph.right.minimum[may_close]
    return may_close[is_running & (held < needed)]


def _loads(solution: Solution, places: Ints) -> list[str]:
    indexed, held = solution.indexed, solution.counts[Part.RIGHT]
    lines = [
        f"{show(indexed.names[1][p])} has {held[p]:,}, and runs only with "
        f"{indexed.graph.right.minimum[p]:,} who sent a list or are locked."
        for p in places[:5].tolist()
    ]
    return [*lines, f"Also short: {listing(indexed.named(1, places[5:]))}."] if len(places) > 5 else lines


def _missed_minimums(solution: Solution) -> str:
    least = solution.problem.least_shortfall
    better = f"another matching misses them by only {least:,}" if least else "they can all be met"
    short = [
        f"{listing(names)} ({who})"
        for part, who in enumerate((*SIDES, "groups"))
        if (names := solution.short(part))
    ]
    seats = count(solution.shortfall, "seat")
    return f"It misses the minimums by {seats}, though {better}. Short: {'; '.join(short)}."
