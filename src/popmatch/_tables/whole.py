"""A market that is ready to be made: its lists and its rules."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._api.market import Market, market_of
from .._model.graph import SIDES
from .._model.lists import Lists
from .._model.spec import Spec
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
        return market.with_ranks_first(run["ranks_first"]) if "ranks_first" in run else market
