"""The matching of a market with a published allocation: the most pairs, the fewest moved, the best ranks."""

from functools import partial

from .._model.graph import Ints
from .._model.run import Run
from .best import RankSearch
from .criteria import MOST_PAIRS, for_ranks, most_kept
from .narrowing import narrow
from .problem import Aim, Problem
from .reduced import ReducedMarket

#: A repair starts near its end, so it has only a share of a first search's budget. The share grows with the
#: pairs, since larger places have more cutoffs to try.
_LEAST_SHARE, _MOST_SHARE, _SHARE_FOR_A_PAIR = 1 / 32, 1 / 5, 1 / 65_536


def fewest_moves(problem: Problem, reduced: ReducedMarket, run: Run) -> Ints:
    """The slots of the best matching that is found, among those of `reduced` that meet the goal."""
    indexed, aim = problem.indexed, Aim(run.best or "mean-rank", run.proposer)
    assert problem.told is not None
    tiers = None
    if run.goal == "stable" and problem.promises is not None:
        tiers = partial(problem.promises.tiers, indexed)
    search = RankSearch(problem, reduced, int(run.goal == "dominant"), aim, problem.told.slots, tiers)
    _, *ranks = for_ranks(indexed, *aim)
    within = with_promised_seats(problem, reduced, run.goal)
    search.aim_at(
        narrow(
            indexed, within, [MOST_PAIRS, most_kept(indexed.graph.pairs, problem.told.slots), *ranks]
        ).slots
    )
    share = min(max(reduced.graph.pairs * _SHARE_FOR_A_PAIR, _LEAST_SHARE), _MOST_SHARE)
    search.search(float(run.effort) * (1 if search.is_small else share))
    return search.slots


def with_promised_seats(problem: Problem, reduced: ReducedMarket, goal: str) -> ReducedMarket:
    """The market for a flow. A stable matching keeps promises by priority, but a flow needs minimums."""
    if goal != "stable" or problem.promises is None:
        return reduced
    left = reduced.graph.left._replace(minimum=problem.lawful.graph.left.minimum)
    return reduced._replace(graph=reduced.graph._replace(left=left))
