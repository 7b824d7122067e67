"""From a problem and the options of a run to a solution."""

from dataclasses import replace
from functools import partial

import numpy as np

from .._base.errors import InputError
from .._model.ceiling import measured
from .._model.graph import Ints, without
from .._model.proof import CeilingProof, Proof
from .._model.run import Run
from .._model.unranked import require_room_to_search
from .criteria import for_ranks
from .levels import GOALS, stable_copies
from .problem import Aim, Problem
from .proposals import proposals
from .reduced import Narrowing, ReducedMarket
from .restrictions.even import Even
from .restrictions.published import Published
from .restrictions.ranks_first import RanksFirst
from .solution import Solution

#: The effort of the short search that stands in for tier proposals where they do not apply.
_QUICK = 1 / 16


def find_solution(asked: Problem, run: Run) -> Solution:
    """The matching that `solve` describes."""
    problem = asked
    if run.best is not None or asked.restrictions or asked.indexed.keeps_ties:
        require_room_to_search(asked.indexed.spec.submitted, asked.indexed.graph.pairs)
    if run.best is not None or asked.told is not None:
        problem = asked.aiming_at(Aim(run.best, run.proposer) if run.best else asked.aim)
    solution, reduced = _by_proposals(problem, run)
    ranks_first = None if run.goal == "stable" else problem.restriction(RanksFirst)
    # Where ranks come first, all feasible matchings already have the same for the left.
    can_improve = problem.indexed.keeps_ties and (ranks_first is None or run.propose == "right")
    if problem.restriction(Even) and run.goal != "stable" and problem.indexed.places_rank:
        # The number of pairs is settled, and even a short search for ranks would cost more than all the rest.
        can_improve = False
    if problem.told is not None:
        solution = _by_repair(problem, reduced, run)
    elif run.best is not None or can_improve:
        solution = _by_search(problem, reduced, solution.slots, run)
    if run.best is None and ranks_first is not None:
        slots, is_proved = solution.slots, not solution.problem.closing.doubt
        ceiling = measured(problem.indexed, slots, slots, ranks_first.objective, 0, optimal=is_proved)
        solution = replace(solution, ceiling=ceiling)
    if solution.ceiling is not None:
        solution = replace(solution, ceiling=replace(solution.ceiling, among=_compared(problem, run)))
    return replace(solution, run=run, asked_of=None if solution.problem is asked else asked)


def _compared(problem: Problem, run: Run) -> str:
    """What the matchings that the ceiling is taken over have in common: the restrictions before it."""
    before = []
    for each in problem.restrictions:
        is_the_ceiling = isinstance(each, RanksFirst) and (
            run.best is None or (run.best, run.proposer) == (each.objective, 0)
        )
        if is_the_ceiling or (run.goal == "stable" and each.ignored_by_stable):
            break
        before.append(each.kept_by)
    return ", then ".join(filter(None, before))


def _by_proposals(problem: Problem, run: Run) -> tuple[Solution, ReducedMarket]:
    """The matching under the market's own tie-break, and the reduced market that it was found in."""
    indexed, promises = problem.indexed, problem.promises
    if run.goal != "stable":
        stable = stable_copies(problem, GOALS.index(run.goal), run.proposer)
        return stable.solution(), stable.reduced
    reduced = (problem.settled if promises is None else problem.lawful).without_minimums()
    if promises is not None:
        from .ties import favouring

        pairs = reduced.open_pairs, reduced.open_pairs[reduced.graph.swapped().mirror()]
        tiers = promises.tiers(indexed, 0, pairs[0]), promises.tiers(indexed, 1, pairs[1])
        reduced = favouring(reduced, pairs[0][:0], tiers)
    state = proposals(reduced.graph, 0, run.proposer)
    assert state is not None
    slots = reduced.completed(state.slot)
    # Plain stability is checked faster than a certificate could be.
    is_plain = indexed.spec.ties != "keep" and not indexed.rules.kinds()
    prove = None if is_plain else partial(proof_of, problem, slots, run.goal)
    return Solution(problem, slots, run.goal, prove=prove), reduced


def _by_repair(problem: Problem, reduced: ReducedMarket, run: Run) -> Solution:
    """The matching that moves the fewest of those who were told."""
    from .repair import fewest_moves, with_promised_seats

    slots = fewest_moves(problem, reduced, run)
    told = problem.told
    assert told is not None
    if len(without(told.slots, slots)) and (first := _first_allocation(problem, run)):
        problem, slots = _closing_like(problem, first), told.slots
        reduced = _by_proposals(problem, run)[1]
    solution = _proved(problem, slots, run.goal)
    if run.best is None:
        return solution
    aim = Aim(run.best, run.proposer)
    top = _ceiling(problem, with_promised_seats(problem, reduced, run.goal), aim)
    return _with_ceiling(solution, reduced, top, aim)


def _first_allocation(problem: Problem, run: Run) -> Solution | None:
    """The published allocation, if solving afresh gives just that: then the market has not changed.

    With ties a larger matching may meet the goal too, and it is no reason to move anybody.
    """
    published, told = problem.restriction(Published), problem.told
    assert published is not None
    assert told is not None
    if len(told.slots) + len(told.roster) < len(published.pairs):
        return None
    afresh = problem.with_restriction(Published, None)
    if not len(afresh.doubtful) and not _could_be_first(afresh, told.slots, run.goal):
        return None
    plain, searched = replace(run, best=None), replace(run, best=run.best or "mean-rank")
    ways = (afresh.with_ties("lottery"), plain), (afresh, plain), (afresh, searched)
    for market, options in ways:
        try:
            first = find_solution(market, options)
        except InputError:  # only the promises let the places that the locks keep open run
            return None
        if np.array_equal(first.slots, told.slots):
            return first
        # Each way places at least as many as the one before.
        if len(first) > len(told.slots):
            return None
    return None


def _could_be_first(afresh: Problem, slots: Ints, goal: str) -> bool:
    """Whether the matching meets the goal. This costs far less than a search for it."""
    from .blocking import blocking
    from .challenge import Challenge
    from .ties import as_judged

    if goal == "stable":
        is_matching = afresh.settled.without_minimums().admits(slots)
        return is_matching and not blocking(Solution(afresh, slots, goal)).any()
    if not afresh.feasible.admits(slots):
        return False
    return isinstance(
        Challenge(as_judged(afresh.indexed, afresh.feasible, slots), slots).certify(goal), Proof
    )


def _closing_like(problem: Problem, other: Solution) -> Problem:
    return (
        problem if np.array_equal(problem.closing.closed, other.closed) else problem.with_closed(other.closed)
    )


def _by_search(problem: Problem, reduced: ReducedMarket, proposed: Ints, run: Run) -> Solution:
    """The best that is found under any tie-break, given the slots that the market's own leads to."""
    from .best import RankSearch

    indexed, aim = problem.indexed, Aim(run.best or "mean-rank", run.proposer)
    # Strict lists leave no tie-break to choose.
    is_strict = not (indexed.keeps_ties or indexed.rules.groups)
    if is_strict and run.goal == "stable":
        # No stable matching is better for any proposer than their own side's.
        solution, top = _proved(problem, proposed, run.goal), _ceiling(problem, reduced, aim)
        return _with_ceiling(solution, reduced, top, aim, is_optimal=not len(indexed.rules.may_close))

    search = RankSearch(problem, reduced, int(run.goal == "dominant"), aim)
    # Where the other side is indifferent, the ceiling is dominant, and one flow is the whole answer.
    if run.best is not None or indexed.ranks(1 - aim.side, reduced.open_pairs).max(initial=0) <= 1:
        top = _ceiling(problem, reduced, aim)
        search.aim_at(top.slots)
    has_good_start = search.at_ceiling or is_strict or search.propose_to_tiers()
    if run.best is not None or not has_good_start:
        search.search(_QUICK if run.best is None else float(run.effort))
    solution = _proved(problem, search.slots, run.goal)
    return solution if run.best is None else _with_ceiling(solution, reduced, top, aim)


def _proved(problem: Problem, slots: Ints, goal: str) -> Solution:
    return Solution(problem, slots, goal, prove=partial(proof_of, problem, slots, goal))


def _with_ceiling(
    solution: Solution, reduced: ReducedMarket, top: Narrowing, aim: Aim, *, is_optimal: bool = False
) -> Solution:
    """The solution with its distance from `top`, the ceiling of `reduced`. To reach that is optimal too."""
    problem, goal = solution.problem, solution.goal
    assert goal is not None
    ceiling = measured(problem.indexed, solution.slots, top.slots, *aim, optimal=is_optimal)
    if ceiling.gap is None and not problem.closing.doubt:
        ceiling = replace(ceiling, optimal=True)
    return replace(
        solution, ceiling=ceiling, prove_ceiling=partial(_ceiling_proof, problem, reduced, top, goal, aim)
    )


def _ceiling(problem: Problem, reduced: ReducedMarket, aim: Aim) -> Narrowing:
    from .narrowing import best_of_all, narrow

    if problem.only_capacities_bind and not reduced.prices and reduced.graph.pairs == problem.graph.pairs:
        return best_of_all(problem.indexed, *aim)
    return narrow(problem.indexed, reduced, for_ranks(problem.indexed, *aim))


def _ceiling_proof(
    problem: Problem, reduced: ReducedMarket, top: Narrowing, goal: str, aim: Aim
) -> CeilingProof:
    evidence = top.reduced
    was_narrowed = goal != "stable" and reduced is not problem.settled
    if was_narrowed and reduced is not problem.narrowed.reduced:
        # The prices must cover the pairs that were pruned too.
        evidence = _ceiling(problem, problem.narrowed.reduced, aim).reduced
    no_values = np.zeros(len(top.slots), np.int64)
    return CeilingProof(*aim, Proof(goal, top.slots, no_values, evidence.bottlenecks, evidence.prices))


def proof_of(problem: Problem, slots: Ints, goal: str) -> Proof:
    """The proof for a matching that is known to meet the goal under the tie-break that favours it."""
    from .challenge import Challenge
    from .ties import as_judged

    if goal == "stable":
        return Proof(goal, slots, np.zeros(len(slots), np.int64), (None, None))
    return Challenge(as_judged(problem.indexed, problem.feasible, slots), slots).proof(goal)
