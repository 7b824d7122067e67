"""What can be promised of an allocation, in everyday words."""

from dataclasses import replace
from typing import NamedTuple

from .._api.market import market_of, problem_of
from .._api.matching import Matching
from .._base.errors import InputError
from .._base.words import count
from .._model.indexed import Indexed
from .._questions.check import verdict_on


class Guarantee(NamedTuple):
    headline: str
    sentence: str
    #: Whether it says so little that the reader should be warned.
    is_weak: bool


def guarantee_of(matching: Matching) -> Guarantee:
    """The guarantee of a matching that was solved for and verified."""
    market, claim = matching.market, _claim(matching)
    locks, figures = len(market.locked), matching.figures()
    if not figures.places_rank and figures.could_gain:
        return Guarantee("Within the rules", claim, True)
    if not locks:
        return Guarantee("Verified", claim, False)
    if 2 * locks >= len(matching):
        settled = f"Locks settle {locks:,} of the {count(len(matching), 'seat')}"
        return Guarantee("Mostly locked", f"{settled}, and the check covers only the rest. {claim}", True)
    return Guarantee(f"Verified, given {count(locks, 'lock')}", claim, False)


def holds_without_locks(matching: Matching) -> bool | None:
    """Whether the same pairs would have their guarantee if none were locked. None if that is not known."""
    problem = problem_of(matching.market)
    spec = problem.indexed.spec
    unlocked = replace(spec, rules=spec.rules._replace(locked=spec.rules.locked[:0]))
    market = market_of(problem.with_indexed(Indexed.of(unlocked)))
    try:
        same = Matching(market, matching.pairs)
    except InputError:  # only its lock made some pair acceptable
        return False
    try:
        verdict = verdict_on(market, same)
    except InputError:  # with groups, the search for a challenger has a limit
        return None
    if not problem.indexed.places_rank:
        return verdict.feasible and not same.figures().could_gain
    return verdict.stable if matching.goal == "stable" else verdict.popular


def _without_a_vote(matching: Matching, among: str) -> str:
    """Where places do not rank, to lose no vote would promise more than it means."""
    if gainers := matching.figures().could_gain:
        return f"It keeps every limit, but {len(gainers):,} could get a better choice with nobody worse off."
    return f"No allocation is better for someone and worse for nobody{among}."


def _claim(matching: Matching) -> str:
    market, problem = matching.market, problem_of(matching.market)
    conditions = ["keep the locks"] if market.locked else []
    if matching.goal == "stable" and problem.indexed.places_rank:
        conditions += ["keep the promise"] if problem.promises is not None else []
        rest = f", and could be and still {' and '.join(conditions)}" if conditions else ""
        return f"No two would both rather be together{rest}."
    if problem.indexed.has_minimums:
        conditions.append("come as close to the minimums" if matching.shortfall else "meet the minimums")
    if market.may_close:
        conditions.append("run the same places")
    if problem.kept_by:
        conditions.append(problem.kept_by)
    among = f", among those that {' and '.join(conditions)}" if conditions else ""
    if not problem.indexed.places_rank:
        return _without_a_vote(matching, among)
    drawn = " Equal choices count in the order in which they were drawn or listed."
    ties = drawn if problem.indexed.breaks_ties and problem.indexed.tie_count else ""
    return f"No other allocation would win a vote against it{among}.{ties}"
