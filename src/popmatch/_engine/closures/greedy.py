"""Closures for markets that are too large for the integer program: one flow after another."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base import progress
from ..._model.graph import Ints, where, without
from ..._model.indexed import Indexed
from . import NOT_PROVED, Closing

#: The budget of the search. Each trial costs a step for each pair.
MAX_STEPS = 15_000_000
_FEWEST_TRIALS = 32


class Trial(NamedTuple):
    """The best matching with some places closed, some open, and the others free of their minimums."""

    #: Its total on each criterion in turn, from the seats missed. Less is better.
    score: tuple[int, ...]
    #: How many each place has.
    held: Ints


#: Gives the trial for these closed places, and these that are free.
Trying = Callable[[Ints, Ints], Trial]


def contested(indexed: Indexed, free: Ints, trial: Trial) -> Ints:
    """Those of the free places that are below their minimum, emptiest first, and then in the drawn order."""
    minimum, drawn = indexed.graph.right.minimum, np.argsort(indexed.drawn_order(1))
    short = free[trial.held[free] < minimum[free]]
    return short[np.lexsort((drawn[short], trial.held[short] / minimum[short]))]


def choose_greedily(
    indexed: Indexed, doubtful: Ints, announced: Ints, attempt: Trying, first: Trial
) -> Closing | None:
    """Close or open the emptiest places, whichever does better, until no place is left below its minimum.

    `first` is the trial in which all are free. A place that was `announced` opens if it can. None if the
    locks keep a place open that cannot run.
    """
    minimum, must_run = indexed.graph.right.minimum, indexed.rules.locked[:, 1]
    closed, free = doubtful[:0], without(doubtful, must_run)
    trial = first if len(free) == len(doubtful) else attempt(closed, free)
    trials_left = max(MAX_STEPS // max(indexed.graph.pairs, 1), _FEWEST_TRIALS)

    def can_run(closed: Ints, free: Ints, trial: Trial) -> bool:
        running = without(doubtful, np.concatenate([closed, free]))
        return not len(where(trial.held[running] < minimum[running]))

    if not can_run(closed, free, trial):
        return None
    while len(short := contested(indexed, free, trial)):
        progress.report(f"choosing the places that close: {len(short):,} to go")
        # Several are decided at once where the budget has no two trials for each.
        batch = short[: -(-2 * len(short) // max(trials_left, 2))]
        free, more_closed = without(free, batch), np.concatenate([closed, batch])
        if_open, if_closed = attempt(closed, free), attempt(more_closed, free)
        trials_left -= 2
        is_wanted = if_open.score <= if_closed.score or np.isin(batch, announced).any()
        if is_wanted and can_run(closed, free, if_open):
            trial = if_open
        else:
            closed, trial = more_closed, if_closed
    # With every place free, no choice is ruled out, so nothing does better than the first trial.
    return Closing(np.sort(closed), "" if trial.score == first.score else NOT_PROVED)
