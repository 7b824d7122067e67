"""On a terminal, the user chooses among the readings on offer."""

import sys
from typing import TYPE_CHECKING

from ..._base.errors import InputError
from ..._base.messages import worded
from ..._tables.faults import advised
from ..._tables.recipe.options import as_flag
from .. import terminal

if TYPE_CHECKING:
    from ..._tables.outcome import Outcome

_FAULTS_SHOWN = 5


def choose(outcome: "Outcome") -> int | None:
    """The number of the reading that the user takes. None if they take none, or cannot be asked."""
    streams = sys.stdin, sys.stderr
    if not all(stream and stream.isatty() for stream in streams) or not outcome.offers:
        return None
    faults = [worded(advised(fault, ()), as_flag) for fault in outcome.faults[:_FAULTS_SHOWN]]
    terminal.warn(str(InputError(faults, outcome.menu(outcome.offers))))
    numbers = [str(number) for number in range(1, len(outcome.offers) + 1)]
    while True:
        answer = terminal.ask(f"Which is right? Type {', '.join(numbers)}, or just Enter for none: ")
        if answer in numbers:
            terminal.note(f"Next time, --reading {answer} takes it without asking.")
            return int(answer)
        if not answer:
            return None
