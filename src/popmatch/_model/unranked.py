"""Lists that nobody submitted: partners tied last, draws, and places that do not rank."""

import numpy as np
from numpy.typing import NDArray

from .._base import progress
from .._base.errors import InputError
from .graph import SIDES, Ints, owners, starts, tally
from .lists import Lists
from .tiers import extended

MAX_COMPLETED_PAIRS = 50_000_000
#: The same for a search or a flow, which takes about ten times as long for each pair.
MAX_SEARCHED_PAIRS = 10_000_000


def with_unlisted_last(own: Lists, others: int, side: str) -> Lists:
    """The lists, marked as accepting everyone whom they leave out, in one tie at the end."""
    return own.with_unlisted()._replace(open_ended=True)


def with_no_preference(own: Lists, others: int, taking_part: int) -> Lists:
    """The lists in which the first few, who are `taking_part` in a draw, have all the others in one tie."""
    _require_room(taking_part * others, "a draw")
    start = starts(np.where(np.arange(len(own.names)) < taking_part, others, 0))
    listed = np.tile(np.arange(others, dtype=np.int32), taking_part)
    return own._replace(start=start, listed=listed, choice=np.ones_like(listed))


def completed(sides: tuple[Lists, Lists], silent: Ints, *, everyone: bool = False) -> tuple[Lists, Lists]:
    """The lists with the last tie of each open-ended side spelled out, but not for the `silent` on the left.

    Unless `everyone` is asked for, that tie has only those who would accept its owner.
    """

    def complete(s: int) -> Lists:
        own, other = sides[s], sides[1 - s]
        if not own.open_ended:
            return own
        size, others = len(own.names), len(other.names)
        skipped = np.zeros(size, np.bool_)
        if s == 0:
            skipped[silent] = True
        more_start = more = None
        if everyone or other.open_ended or len(other.listed) == size * others:
            _require_room(size * others, f"--{SIDES[s]}-unlisted last")
        else:
            more_start = starts(tally(other.listed, size))
            more = owners(other.start)[np.argsort(other.listed, kind="stable")]
        tick = progress.ticker("adding the unlisted")
        start, listed, choice = extended(own, others, more_start, more, skipped, tick)
        return own._replace(start=start, listed=listed, choice=choice, open_ended=False, drawn=None)

    return complete(0), complete(1)


def _require_room(listings: int, cause: str) -> None:
    if listings > MAX_COMPLETED_PAIRS:
        raise InputError(
            f"{cause} would make {listings:,} listings, above the limit of {MAX_COMPLETED_PAIRS:,}"
        )


def require_room_to_search(submitted: tuple[Lists, Lists], pairs: int) -> None:
    """Refuse a market of this many pairs, if too many of them come from a tie of the unlisted."""
    for own, side in zip(submitted, SIDES, strict=True):
        if own.open_ended and (unlisted := pairs - len(own.listed)) > MAX_SEARCHED_PAIRS:
            raise InputError(
                f"--{side}-unlisted last makes {unlisted:,} listings, above the limit of "
                f"{MAX_SEARCHED_PAIRS:,} for kept ties, the best ranks, even loads and repairs: "
                "break the ties by lottery, or place those who are left out in a second round"
            )


def accepting_all(places: Lists, applicants: Lists, priority: NDArray[np.float64] | None) -> Lists:
    """The places listing whoever accepts them: by `priority`, lowest first, and then by one lottery."""
    size, count = len(places.names), len(applicants.names)
    standing = np.zeros(count, np.int32) if priority is None else np.unique(priority, return_inverse=True)[1]
    if applicants.open_ended:
        _require_room(size * count, "--left-unlisted last")
        order = np.argsort(standing, kind="stable").astype(np.int32)
        listed, choice = np.tile(order, size), np.tile(standing[order].astype(np.int32) + np.int32(1), size)
        start = starts(np.full(size, count))
    else:
        who = owners(applicants.start)
        listed = who[np.argsort(applicants.listed.astype(np.int64) << 32 | standing[who], kind="stable")]
        start, standing = starts(tally(applicants.listed, size)), standing[listed]
        steps = np.cumsum(np.diff(standing, prepend=standing[:1]) != 0, dtype=np.int32)
        choice = steps - steps[start[owners(start)]] + np.int32(1)
    return places._replace(start=start, listed=listed, choice=choice, one_lottery=True)
