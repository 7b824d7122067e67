"""The allocations that a report sets side by side: how each is found, and its verification."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .._api.market import Market, problem_of
from .._api.matching import Matching, matching_of, side_number, solution_of
from .._engine.solving import find_solution
from .._model.run import Run
from .._questions.check import Verdict, verdict_on
from .._questions.own_check import own_faults

#: The effort of the search for the other allocations, when the report's own asks for none.
SHORT_SEARCH = 1 / 16

#: The key of an allocation that was made elsewhere.
GIVEN = "given"

TITLES = {
    GIVEN: "Your allocation",
    "stable": "Stable",
    "minimal": "Smallest popular",
    "dominant": "Largest popular",
    "popular": "Popular, best ranks",
    "ranks-first": "Ranks first",
}


class VerificationError(RuntimeError):
    """A computed matching failed its own check."""


@dataclass(frozen=True)
class Allocation:
    """One matching of a `Report`. It has been verified, unless it was given: then it has a `verdict`."""

    title: str
    matching: Matching
    #: The `[run]` section of a recipe that gives this matching again. Empty if it was given.
    run: dict[str, Any]
    verdict: Verdict | None = None

    def ranks(self, side: str = "left") -> dict[Any, dict[Any, int | None]]:
        """For everyone on a side, which choice each of their partners was: None if never listed."""
        s, solution = side_number(side), solution_of(self.matching)
        found: dict[Any, dict[Any, int | None]] = {name: {} for name in solution.indexed.names[s]}
        for pair, rank in zip(self.matching, solution.rank_cells(s), strict=True):
            found[pair[s]][pair[1 - s]] = rank
        for pair in self.matching.roster_pairs:
            found[pair[s]][pair[1 - s]] = None
        return found


def runs(market: Market, run: Run) -> dict[str, dict[str, Any]]:
    """How each allocation is found, by its key. The one that was asked for comes first."""
    goal, propose, best, effort = run.goal, run.propose, run.best, run.effort
    if goal == "stable":
        key = "stable"
    elif market.ranks_first:
        key = "ranks-first"
    else:
        key = "popular" if best and goal == "dominant" else goal
    common = {"seed": market.seed, "propose": propose}
    asked = common | {"ties": "keep" if best else market.ties, "goal": goal}
    asked |= {"best": best, "effort": effort} if best else {}
    asked |= {"ranks_first": market.ranks_first} if key == "ranks-first" else {}
    objective = best or market.ranks_first or "mean-rank"
    popular = common | {"ties": "keep", "goal": "dominant", "best": objective}
    popular["effort"] = effort if best else effort * SHORT_SEARCH
    usual = {
        "stable": popular | {"goal": "stable"},
        "popular": popular,
        "ranks-first": popular | {"ranks_first": market.ranks_first or objective},
    }
    return {key: asked} | {other: section for other, section in usual.items() if other != key}


def judged(market: Market, pairs: Iterable[Sequence[Any]]) -> Allocation:
    """An allocation that was made elsewhere, with the verdict on it."""
    verdict = verdict_on(market, Matching(market, pairs))
    return Allocation(TITLES[GIVEN], verdict.matching, {}, verdict)


def allocate(market: Market, key: str, run: dict[str, Any]) -> Allocation:
    """Solve as `run` says, and verify the result."""
    if market.ranks_first != run.get("ranks_first"):
        market = market.with_ranks_first(run.get("ranks_first"))
    options = Run(run["goal"], run["propose"], run.get("best"), run.get("effort", 1))
    solution = find_solution(problem_of(market), options)
    if faults := own_faults(solution):
        raise VerificationError(
            f"popmatch has a bug: its own {solution.goal} matching fails the check ({faults[0]}). "
            "No report is written."
        )
    return Allocation(TITLES[key], matching_of(solution, market), run)
