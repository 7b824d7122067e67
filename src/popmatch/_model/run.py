"""The options of one run, which flags, a recipe or the app may set."""

from dataclasses import dataclass
from numbers import Real

from .._base.errors import InputError, require_option
from .._base.words import quote
from .graph import SIDES

GOALS = ("dominant", "minimal", "stable")
#: Whose loads can be made even, in the order in which they are.
EVEN = ("groups", "right", "left")
PROMISES = ("no-worse", "same", "none")
OBJECTIVES = ("mean-rank", "first-choices", "worst-rank")


@dataclass(frozen=True)
class Run:
    """Which matching is wanted, and how long to search for it. `solve` describes each field."""

    goal: str = "dominant"
    propose: str = "left"
    best: str | None = None
    effort: float = 1

    def __post_init__(self) -> None:
        require_option("goal", self.goal, GOALS)
        require_option("propose", self.propose, SIDES)
        if self.best is not None:
            require_option("best", self.best, OBJECTIVES)
        require_effort(self.effort)

    @property
    def proposer(self) -> int:
        return SIDES.index(self.propose)


def require_effort(effort: object) -> None:
    """Refuse what cannot multiply a budget of steps."""
    if isinstance(effort, bool) or not isinstance(effort, Real) or not 0 <= float(effort) <= 1e6:
        raise InputError(f"effort must be a number from 0 to 1,000,000, not {quote(effort)}")
