"""One dominant, minimal or stable matching, with the best ranks if they are asked for."""

import warnings
from functools import partial
from numbers import Real

import numpy as np

from .._base.errors import InputError, ShortfallWarning, require_option
from .._base.words import count, listing, quote
from .._engine.levels import GOALS, stable_copies
from .._engine.proposals import proposals
from .._engine.relax import narrowed
from .._model.core import Core
from .._model.graph import SIDES, Ints
from .._model.market import Market, require_market
from .._model.matching import Matching
from .._model.objectives import OBJECTIVES, criteria
from .._model.proof import Proof
from .blocking import blocking
from .shortage import warn_of_shortages

#: The effort of the short search that stands in for tier proposals where they do not apply.
_QUICK = 1 / 16


def solve(
    market: Market, goal: str = "dominant", propose: str = "left", best: str | None = None, effort: float = 1
) -> Matching:
    """A matching that is `"dominant"`, `"minimal"` or `"stable"`, with the side `propose` proposing.

    Dominant and minimal matchings are popular, of the largest and the smallest size, and carry a
    certificate. They meet the minimums, or come as close as possible and issue a `ShortfallWarning`.
    A stable matching ignores the minimums, and warns if it misses one.

    `best` is `"mean-rank"`, `"first-choices"` or `"worst-rank"`. It keeps the ties, and searches the
    matchings that meet the goal for the most pairs and then the proposers' best ranks. The result's
    `ceiling` says how close it came. `effort` multiplies the search's budget, which is counted in steps.

    Without `best` or kept ties, the cost is the number of acceptable pairs times the levels in use, which
    are few on most markets.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> solve(market).pairs
    [('Ana', 'South'), ('Ben', 'North')]
    >>> solve(market, goal="stable").pairs
    [('Ana', 'North')]
    >>> print(solve(market, best="mean-rank").ceiling)
    Optimal by mean-rank: no feasible matching does better, whatever the vote.
    """
    require_choices(market, goal, propose, best, effort)
    matching, core = find_matching(market, goal, SIDES.index(propose), best, float(effort))
    matching._asked_of = market
    warn_of_shortages(matching.market, core)
    if goal == "stable" and market._has_minimums and matching.shortfall:
        message = (
            f"A stable matching ignores minimums, and this one misses them by "
            f"{count(matching.shortfall, 'seat')}: {listing(matching._short())}."
        )
        warnings.warn(message, ShortfallWarning, stacklevel=2)
    if goal == "stable" and market.ranks_first:
        warnings.warn(
            "A stable matching ignores ranks first, and may miss the ceiling.", ShortfallWarning, stacklevel=2
        )
    return matching


def require_choices(market: Market, goal: str, propose: str, best: str | None, effort: float) -> None:
    """Refuse what `solve` cannot take."""
    require_market(market)
    require_option("goal", goal, ("dominant", "minimal", "stable"))
    require_option("propose", propose, SIDES)
    if best is not None:
        require_option("best", best, OBJECTIVES)
    if isinstance(effort, bool) or not isinstance(effort, Real) or not 0 <= effort <= 1e6:
        raise InputError(f"effort must be a number from 0 to 1,000,000, not {quote(effort)}")


def find_matching(
    market: Market, goal: str, proposer: int = 0, best: str | None = None, effort: float = 1
) -> tuple[Matching, Core]:
    """The matching without a warning, and the core from which to word one."""
    if best is not None and market.ties != "keep":
        market = market.with_ties("keep")
    if goal == "stable":
        core = market._core.without_minimums()
        state = proposals(core.graph, 0, proposer)
        assert state is not None
        matching = Matching._from_slots(market, core.completed(state.slot), goal)
    else:
        stable = stable_copies(market, GOALS.index(goal), proposer)
        matching, core = stable.matching(), stable.core
    # Where ranks come first, all feasible matchings already have the same for the left.
    if best is not None or (market._keeps_ties and (goal == "stable" or proposer or not market.ranks_first)):
        matching = _using_ties(matching, core, proposer, best, effort)
    elif goal == "stable" and (market.ties == "keep" or market._rules.kinds()):
        matching._prove = partial(_proof, market, matching._slots, goal)
    if best is None and market.ranks_first and goal != "stable":
        matching._measure(market.ranks_first, 0, matching._slots, optimal=True)
    return matching, core


def _using_ties(lottery: Matching, core: Core, proposer: int, best: str | None, effort: float) -> Matching:
    from .._engine.best import RankSearch
    from .._engine.ceiling import narrow

    market, goal, objective = lottery.market, str(lottery.goal), best or "mean-rank"

    def blocking_pairs(slots: Ints) -> int:
        return int(np.count_nonzero(blocking(Matching._from_slots(market, slots))))

    seeker = RankSearch(market, core, int(goal == "dominant"), proposer, objective, blocking_pairs)
    # Where the other side is indifferent, the ceiling is dominant, and one flow is the whole answer.
    if best is not None or market._ranks(1 - proposer, core).max(initial=0) <= 1:
        _, ceiling = narrow(market, core, criteria(objective, market._ranks(proposer)), proposer)
        seeker.aim_at(ceiling)
    started = seeker.at_ceiling or seeker.propose_to_tiers()
    if best is not None or not started:
        seeker.search(_QUICK if best is None else effort)
    matching = Matching._from_slots(market, seeker.slots, goal, partial(_proof, market, seeker.slots, goal))
    if best is not None:
        # With strict lists, no stable matching is better for any proposer than their own side's.
        settled = goal == "stable" and not market._keeps_ties and core.graph.right.groups is None
        matching._measure(best, proposer, ceiling, optimal=settled or seeker.at_ceiling)
    return matching


def _proof(market: Market, slots: Ints, goal: str) -> Proof:
    from .._engine.challenge import Challenge
    from .._engine.ties import as_judged

    if goal == "stable":
        return Proof(goal, slots, np.zeros(len(slots), np.int64), (None, None))
    core = narrowed(market) if market._has_minimums or market.ranks_first else market._core
    return Challenge(as_judged(market, core, slots), slots).proof(goal)
