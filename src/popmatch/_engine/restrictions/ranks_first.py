"""Ranks first: only the matchings with the most pairs, and then the left's best ranks, are feasible."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..._base.errors import require_option
from ..._model.ceiling import distance_in_words, measured
from ..._model.graph import Ints
from ..._model.indexed import Indexed
from ..._model.run import OBJECTIVES
from ..criteria import Criterion, for_ranks
from . import Restriction


@dataclass(frozen=True)
class RanksFirst(Restriction):
    objective: str

    key = "ranks_first"
    precedence = 20
    name = "ranks first"
    cause = "ranks"
    rules_out = "ranks come first, and no matching with the best ranks"
    in_a_letter = "could not be yours without fewer places, or lower choices, for everyone taken together"
    kept_by = "have the best ranks"
    ignored_by_stable = "A stable matching ignores ranks first, and may miss the ceiling."

    def __post_init__(self) -> None:
        require_option("the objective", self.objective, OBJECTIVES)

    def saved(self) -> str:
        return self.objective

    def criteria(self, indexed: Indexed) -> Iterable[Criterion]:
        return for_ranks(indexed, self.objective, 0)

    def shortcoming(self, indexed: Indexed, slots: Ints, best: Ints) -> str:
        ceiling = measured(indexed, slots, best, self.objective, 0, optimal=False)
        return f"Ranks come first, and it does not reach the ceiling. {distance_in_words(ceiling)}"

    def __str__(self) -> str:
        return f"ranks first by {self.objective}"
