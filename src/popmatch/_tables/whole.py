"""A market that is ready to be made: its lists and its rules."""

from collections.abc import Hashable, Mapping, Sequence, Set
from typing import Any, NamedTuple

from .._api.market import Market, market_of, problem_of, published_in
from .._base.errors import InputError
from .._base.messages import Remedy, say
from .._engine.problem import Aim
from .._engine.restrictions.published import Published
from .._model.graph import SIDES
from .._model.lists import Lists
from .._model.run import PROMISES
from .._model.spec import Spec
from .faults import fault
from .recipe.fields import Fields


class Whole(NamedTuple):
    """What a file with a whole market holds, and what tables come to."""

    lists: tuple[Lists, Lists]
    #: The keywords of `Market.with_rules`.
    rules: Mapping[str, Any] = {}
    #: If the right does not rank: each applicant's standing, lowest first, or True for none.
    priority: Any = None
    #: The choices of the run and the sides' own words that a saved market has. A recipe's come first.
    run: Mapping[str, Any] = {}
    labels: Mapping[str, str] = {}
    #: The other restrictions of a saved market or a recipe, by their keys.
    restrictions: Mapping[str, Any] = {}
    #: The names that were taken out of each side.
    withdrawn: Sequence[Set[Hashable]] = (frozenset(), frozenset())

    def market(self, fields: Fields, notes: Sequence[str]) -> Market:
        """The market under the recipe's choices for blanks, ties and ranks."""
        sides, run = list(self.lists), fields.get("run", {})
        run = {**self.run, **run}
        if "best" in run and run.get("ties") != "error":
            run["ties"] = "keep"
        for s, side in enumerate(SIDES):
            is_last = fields.get(side, {}).get("unlisted") == "last"
            if is_last or (s and self.priority is not None):
                from .._model.unranked import accepting_all, with_unlisted_last

                if s and self.priority is not None:
                    sides[1] = accepting_all(
                        sides[1], sides[0], None if self.priority is True else self.priority
                    )
                if is_last:
                    sides[s] = with_unlisted_last(sides[s], len(sides[1 - s].names), side)
        market = market_of(
            Spec((sides[0], sides[1]), run.get("ties", "lottery"), run.get("seed", 0), notes=tuple(notes))
        )
        if any(self.rules.values()):
            market = market.with_rules(**self.rules)
        market = market.with_labels(**self.labels)
        market = market.with_labels(**{side: fields.get(side, {}).get("label") for side in SIDES})
        return self._restricted(market, run, fields.get("published", {}))

    def _restricted(self, market: Market, run: Mapping[str, Any], section: Mapping[str, Any]) -> Market:
        if "ranks_first" in run:
            market = market.with_ranks_first(run["ranks_first"])
        if even := run.get("even", self.restrictions.get("even")):
            market = market.with_even(even)
        if published := self.restrictions.get("published"):
            promise = section.get("promise", published.get("promise", PROMISES[0]))
            gone = frozenset().union(*self.withdrawn)
            market = published_in(market, Published(tuple(dict.fromkeys(published["pairs"])), promise, gone))
        elif section:
            needed = Remedy("published", "promise"), Remedy("published", "file")
            raise InputError(fault("conflict", say("{} needs {}", *needed), section="published"))
        search = run if "best" in run else self.restrictions.get("closing_for")
        if search and market.may_close and market.ties == "keep":
            # Every question is then about the closures that `solve` chooses.
            aim = Aim(search["best"], SIDES.index(search.get("propose", "left")))
            market = market_of(problem_of(market).aiming_at(aim))
        return market
