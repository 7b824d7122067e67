"""A published allocation: only the matchings that keep the promise to those who were told are feasible."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._base.errors import require_option
from ..._base.messages import Caution
from ..._base.words import count, listing, quote, show, suggestion
from ..._model.graph import SIDES, Ints
from ..._model.indexed import Indexed
from ..._model.link import find
from ..._model.rules import Pair
from ..._model.run import PROMISES
from ..criteria import Criterion
from ..promises import numbered
from . import Restriction

_NAMES_SHOWN = 8


@dataclass(frozen=True)
class Published(Restriction):
    """It comes before the minimums, so `Problem` applies it as its `promises`, and it has no criteria."""

    pairs: tuple[Pair, ...] = field(compare=False)
    promise: str
    #: Names that are known to have left or gone, so that they need no warning.
    gone: frozenset[Any] = field(default=frozenset(), compare=False)
    _unordered: frozenset[Pair] = field(init=False, repr=False)

    key = "published"
    precedence = 10
    name = "a published allocation"
    cause = "promise"
    rules_out = "no feasible matching that keeps the promise"
    in_a_letter = "could not be yours, given the places that were announced and any minimums"
    ignored_by_stable = None

    def __post_init__(self) -> None:
        require_option("the promise", self.promise, PROMISES)
        object.__setattr__(self, "_unordered", frozenset(self.pairs))

    @property
    def binds(self) -> bool:
        return self.promise != "none"

    @property
    def kept_by(self) -> str:
        return "keep the promise" if self.binds else ""

    @property
    def narrows_the_vote(self) -> bool:
        return self.binds

    def saved(self) -> dict[str, Any]:
        return {"promise": self.promise, "pairs": [list(pair) for pair in self.pairs]}

    def notes(self, indexed: Indexed) -> Iterable[str]:
        if not self.pairs:
            yield Caution("The published allocation has no pairs, so nobody is promised anything.")
        for s, fate in enumerate(("have left", "have gone")):
            names = dict.fromkeys(pair[s] for pair in self.pairs)
            if strangers := [x for x in names if not indexed.knows(s, x) and x not in self.gone]:
                hinted = [f"{quote(x)}{suggestion(x, indexed.names[s])}" for x in strangers[:_NAMES_SHOWN]]
                named = listing([*hinted, *strangers[_NAMES_SHOWN:]], _NAMES_SHOWN)
                yield Caution(
                    f"Published names that match nobody on the {SIDES[s]} are taken to {fate}: {named}. "
                    "Mend any that is misspelt, or its promises are lost."
                )
        if unlisted := self._unlisted(indexed):
            named = listing(unlisted, _NAMES_SHOWN)
            yield Caution(
                f"Published pairs that are not on both lists promise nothing: {named}. Lock one to keep it."
            )

    def _unlisted(self, indexed: Indexed) -> list[str]:
        """In words, the pairs that only their members' lists stand in the way of."""
        rows, rules = numbered(indexed, self.pairs), indexed.rules
        rows = rows[find(*indexed.graph, *rows.T.copy()) < 0]
        rows = rows[~np.isin(rows[:, 0], rules.silent) & ~np.isin(rows[:, 1], rules.cancelled)]
        forbidden = set(indexed.spec.named_rows(rules.forbidden))
        pairs = (pair for pair in indexed.spec.named_rows(rows) if pair not in forbidden)
        return [f"{show(a)} at {show(b)}" for a, b in pairs]

    def criteria(self, indexed: Indexed) -> Iterable[Criterion]:
        return ()

    def shortcoming(self, indexed: Indexed, slots: Ints, best: Ints) -> str:
        return f"It does not keep the promise {self.promise} to as many as it could."

    def __str__(self) -> str:
        return f"{count(len(self.pairs), 'pair')} published with the promise {self.promise}"
