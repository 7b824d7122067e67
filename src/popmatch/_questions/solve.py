"""One dominant, minimal or stable matching, with the best ranks if they are asked for."""

import warnings

from .._api.market import Market, problem_of
from .._api.matching import Matching, matching_of
from .._base.errors import ShortfallWarning
from .._base.words import count, listing
from .._engine.solution import Solution
from .._engine.solving import find_solution
from .._model.run import Run
from .shortage import warn_of_shortages


def solve(
    market: Market, goal: str = "dominant", propose: str = "left", best: str | None = None, effort: float = 1
) -> Matching:
    """Find a matching.

    Without `best` or kept ties, the cost is the number of acceptable pairs times the levels in use, which
    are few on most markets.

    Args:
        market: The market.
        goal: `"dominant"` and `"minimal"` matchings are popular, of the largest and the smallest size. They
            meet the minimums, or come as close as possible and issue a `ShortfallWarning`. A `"stable"`
            matching ignores the minimums, and warns if it misses one.
        propose: The side that proposes, `"left"` or `"right"`.
        best: `"mean-rank"`, `"first-choices"` or `"worst-rank"`. It keeps the ties, and searches the
            matchings that meet the goal for the most pairs and then the proposers' best ranks.
        effort: Multiplies the budget of that search, which is counted in steps.

    Returns:
        The matching, with its `certificate`. With `best`, its `ceiling` says how close it came. Where
        places do not rank and a lottery leaves some who could gain at nobody's cost, it warns.

    Raises:
        InputError: For an unknown option, or if no places can be chosen to close.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> solve(market).pairs
    [('Ana', 'South'), ('Ben', 'North')]
    >>> solve(market, goal="stable").pairs
    [('Ana', 'North')]
    >>> print(solve(market, best="mean-rank").ceiling)
    Optimal by mean-rank: no feasible matching does better, whatever the vote.
    """
    solution = find_solution(problem_of(market), Run(goal, propose, best, effort))
    if goal == "stable":
        for message in _ignored_by_stable(solution):
            warnings.warn(message, ShortfallWarning, stacklevel=2)
    elif solution.shortfall:
        warn_of_shortages(solution.problem)
    if message := _lost_by_lottery(solution):
        warnings.warn(message, stacklevel=2)
    return matching_of(solution, market)


def _lost_by_lottery(solution: Solution) -> str:
    """Where places do not rank, the order that was drawn for them can stand in the way of an exchange."""
    indexed, run = solution.indexed, solution.run
    if not indexed.breaks_ties or indexed.places_rank:
        return ""
    from .._engine.gains import gains_of

    gainers = len(gains_of(solution).gainers)
    if not gainers:
        return ""
    cause = "The lottery" if indexed.spec.ties == "lottery" else "Breaking the ties in the order listed"
    cure = '--best mean-rank (in Python, best="mean-rank")'
    if run is not None and (run.goal, run.propose) != ("dominant", "left"):
        cure += ", with the default goal and proposer,"
    return (
        f"{cause} leaves {gainers:,} who could get a higher choice, or a place, with nobody worse off. "
        f"{cure} leaves none."
    )


def _ignored_by_stable(solution: Solution) -> list[str]:
    messages = [each.ignored_by_stable for each in solution.problem.restrictions if each.ignored_by_stable]
    if solution.shortfall:
        missed = f"{count(solution.shortfall, 'seat')}: {listing(solution.short())}"
        messages.insert(0, f"A stable matching ignores minimums, and this one misses them by {missed}.")
    return messages
