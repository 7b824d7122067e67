"""From a problem and the options of a run to a solution."""

from dataclasses import replace
from functools import partial

import numpy as np

from .._model.ceiling import measured
from .._model.graph import Ints
from .._model.proof import CeilingProof, Proof
from .._model.run import Run
from .criteria import for_ranks
from .levels import GOALS, stable_copies
from .problem import Aim, Problem
from .proposals import proposals
from .reduced import Narrowing, ReducedMarket
from .restrictions.ranks_first import RanksFirst
from .solution import Solution

#: The effort of the short search that stands in for tier proposals where they do not apply.
_QUICK = 1 / 16


def find_solution(asked: Problem, run: Run) -> Solution:
    """The matching that `solve` describes."""
    problem = asked if run.best is None else asked.aiming_at(Aim(run.best, run.proposer))
    solution, reduced = _by_proposals(problem, run)
    ranks_first = None if run.goal == "stable" else problem.restriction(RanksFirst)
    # Where ranks come first, all feasible matchings already have the same for the left.
    can_improve = problem.indexed.keeps_ties and (ranks_first is None or run.propose == "right")
    if run.best is not None or can_improve:
        solution = _by_search(problem, reduced, run)
    if run.best is None and ranks_first is not None:
        is_proved = not problem.closing.doubt
        ceiling = measured(
            problem.indexed, solution.slots, solution.slots, ranks_first.objective, 0, optimal=is_proved
        )
        solution = replace(solution, ceiling=ceiling)
    return solution if problem is asked else replace(solution, asked_of=asked)


def _by_proposals(problem: Problem, run: Run) -> tuple[Solution, ReducedMarket]:
    """The matching under the market's own tie-break, and the reduced market that it was found in."""
    if run.goal != "stable":
        stable = stable_copies(problem, GOALS.index(run.goal), run.proposer)
        return stable.solution(), stable.reduced
    reduced = problem.settled.without_minimums()
    state = proposals(reduced.graph, 0, run.proposer)
    assert state is not None
    slots = reduced.completed(state.slot)
    # Plain stability is checked faster than a certificate could be.
    is_plain = problem.indexed.spec.ties != "keep" and not problem.indexed.rules.kinds()
    prove = None if is_plain else partial(proof_of, problem, slots, run.goal)
    return Solution(problem, slots, run.goal, prove=prove), reduced


def _by_search(problem: Problem, reduced: ReducedMarket, run: Run) -> Solution:
    """The best that is found under any tie-break."""
    from .best import RankSearch

    indexed, aim = problem.indexed, Aim(run.best or "mean-rank", run.proposer)
    search = RankSearch(problem, reduced, int(run.goal == "dominant"), aim)
    # Where the other side is indifferent, the ceiling is dominant, and one flow is the whole answer.
    if run.best is not None or indexed.ranks(1 - aim.side, reduced.open_pairs).max(initial=0) <= 1:
        top = _ceiling(problem, reduced, aim)
        search.aim_at(top.slots)
    has_good_start = search.at_ceiling or search.propose_to_tiers()
    if run.best is not None or not has_good_start:
        search.search(_QUICK if run.best is None else float(run.effort))
    slots = search.slots
    solution = Solution(problem, slots, run.goal, prove=partial(proof_of, problem, slots, run.goal))
    if run.best is None:
        return solution

    # With strict lists, no stable matching is better for any proposer than their own side's.
    is_plain = not (indexed.keeps_ties or indexed.rules.groups or len(indexed.rules.may_close))
    is_optimal = (search.at_ceiling and not problem.closing.doubt) or (run.goal == "stable" and is_plain)
    return replace(
        solution,
        ceiling=measured(indexed, slots, top.slots, aim.objective, aim.side, optimal=is_optimal),
        prove_ceiling=partial(_ceiling_proof, problem, reduced, top, run.goal, aim),
    )


def _ceiling(problem: Problem, reduced: ReducedMarket, aim: Aim) -> Narrowing:
    from .narrowing import narrow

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
