"""A table for a mail merge: each applicant's place, and a reason that names no other applicant."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .._api.matching import Matching, solution_of
from .._base.errors import InputError, require_flag
from .._base.files import PathName, as_path, require_writable
from .._base.words import listing, ordinal, show
from .._engine.restrictions.published import Published
from .._engine.solution import Solution
from .._formats.write import write_table
from .._questions.changes import published_changes
from .._questions.prospects import Status, by_the_rules
from .._questions.reasons import BLOCKING, Loss, Reason, Reasons
from ._drawing import require_type

EXTENSIONS = (".csv", ".tsv", ".xlsx")

_SHARED_LIMIT = "could take nobody more, because a supervisor's limit was reached"
_PROMISED = "had no seat left after those who had been promised one"
_WHY_NOT = {
    Reason.UNRETURNED: "did not list you",
    Reason.OFF_GROUP_LIST: "did not list you",
    Reason.FORBIDDEN: "could not take you under the rules",
    Reason.NO_SEATS: "had no seats",
    Reason.CLOSED: "will not run",
    Reason.CANCELLED: "was cancelled",
    Reason.OUTRANKED: "had no seat left after those with a stronger claim",
    Reason.THEIR_LOCKS: "had no seat left",
    Reason.THEIR_PROMISES: f"{_PROMISED}, or had a stronger claim",
    Reason.GROUP_FULL: _SHARED_LIMIT,
}
#: By the cause of a broken promise.
_WHY_BROKEN = {
    "seats": ", because there are now fewer seats than were promised",
    "locked": ", because the seat was needed for someone whom the organisers placed by hand",
}
_EQUAL_CLAIM = "had no seat left, although your claim was equal to that of someone who has one"
#: How equal claims were settled, by the rule for ties.
_SETTLED = {
    "lottery": "by lottery",
    "listed": "by the order of the list",
    "keep": "with everyone's choices in view, and beyond that by lottery",
}
_SETTLED_AGAIN = "with everyone's choices and the seats already given in view, and beyond that by lottery"


class _Entry(NamedTuple):
    place: int
    rank: int
    reason: int
    status: int


class _News(NamedTuple):
    sentences: list[str]
    #: The places of which they say all that there is to say.
    explained: set[str]


def save_letters(
    matching: Matching,
    path: PathName,
    addresses: Mapping[Any, str] | None = None,
    *,
    changed_only: bool = False,
) -> None:
    """Write a row for each applicant, with the columns `name`, `place`, `choice` and `reason`.

    The reason speaks to the applicant, and says why they did not get what they ranked higher.

    Args:
        matching: The allocation.
        path: A .csv, .tsv or .xlsx file.
        addresses: By name. They add the column `address`.
        changed_only: Whether to write only to those whose place differs from the published one.

    Raises:
        InputError: If the file cannot be written, or `changed_only` is asked for and nothing was published.
    """
    solution = solution_of(matching)
    require_type("addresses", {} if addresses is None else addresses, Mapping)
    require_flag("changed_only", changed_only)
    require_writable(as_path(path), EXTENSIONS)
    columns, indexed = letter_columns(solution), solution.indexed
    if addresses:
        columns["address"] = [str(addresses.get(name, "")) for name in indexed.names[indexed.applicants]]
    if changed_only:
        changed = changed_numbers(solution)
        columns = {key: [cells[v] for v in changed] for key, cells in columns.items()}
    write_table(as_path(path), columns, document=None, title="letters")


def changed_numbers(solution: Solution) -> list[int]:
    """The numbers of the applicants whose places differ from those published."""
    found, indexed = published_changes(solution), solution.indexed
    if found is None:
        raise InputError(
            "letters for only those whose place changed need a market with a published allocation"
        )
    names = [move.name for move in found]
    if indexed.applicants:
        names = [place for move in found for place in {*move.before} ^ {*move.after}]
    index = indexed.index(indexed.applicants)
    return sorted({index[name] for name in names if name in index})


def letter_columns(solution: Solution, *, is_announced: bool = True) -> dict[str, list[str]]:
    """The four columns. A lost place is mentioned only if the published pairs were announced."""
    indexed, s = solution.indexed, solution.indexed.applicants
    reasons = Reasons(solution, by_the_rules(solution.problem, Status.UNKNOWN))
    rows = reasons.rows(s, 0, indexed.graph[s].size)
    told = rows.wanted | (rows.reason == Reason.ASSIGNED)
    start = np.append(0, np.cumsum(told))[rows.start].tolist()
    parts = (column[told].tolist() for column in (rows.partner, rows.rank, rows.reason, rows.status))
    entries, places = list(map(_Entry, *parts)), list(map(str, indexed.names[1 - s]))
    late: dict[int, list[str]] = {v: [] for v in (indexed.rules.silent.tolist() if s == 0 else ())}
    for v, w in zip(solution.roster_ids[s].tolist(), solution.roster_ids[1 - s].tolist(), strict=True):
        late.setdefault(v, []).append(places[w])

    news = _news(solution) if s == 0 and is_announced else {}
    columns: dict[str, list[str]] = {"name": [], "place": [], "choice": [], "reason": []}
    for v, (i, j) in enumerate(pairwise(start)):
        got = [entry for entry in entries[i:j] if entry.reason == Reason.ASSIGNED]
        columns["name"].append(str(indexed.names[s][v]))
        columns["place"].append("; ".join([places[entry.place] for entry in got] + late.get(v, [])))
        columns["choice"].append("; ".join(ordinal(x.rank) if x.rank else "not listed" for x in got))
        if v in late and s == 0:
            rest = f"you have {listing(late[v])}, from the seats left" if late[v] else "no seat was left"
            columns["reason"].append(f"No list came from you, and {rest}.")
        elif indexed.graph[s].capacity[v] == 0:
            columns["reason"].append("You asked for no place.")
        elif v in late and not got:
            columns["reason"].append(f"You have {listing(late[v])}, who sent no list.")
        else:
            explained = news[v].explained if v in news else set()
            columns["reason"].append(_reason(reasons, v, entries[i:j], places, explained))
        if v in news:
            columns["reason"][-1] = " ".join([*news[v].sentences, columns["reason"][-1]])
    return columns


def _news(solution: Solution) -> dict[int, _News]:
    """For each applicant who no longer has a place that was published, how their letter opens."""
    indexed, changes, found = solution.indexed, published_changes(solution), {}
    if changes is None:
        return {}
    locked = {name for name, _ in indexed.spec.named_rows(indexed.rules.locked)}
    # Whoever was locked elsewhere is told so with their new place.
    causes = {
        (x.name, x.place): x.cause for x in changes.broken if x.cause != "locked" or x.name not in locked
    }
    cancelled = set(indexed.named(1, indexed.rules.cancelled))
    for move in changes:
        if move.kind == "left":
            continue
        news = found[indexed.index(0)[move.name]] = _News([], set())
        for place in (place for place in move.before if place not in move.after):
            if place in cancelled:
                why = ", which was cancelled"
            elif not indexed.knows(1, place):
                why = ", which is no longer on offer"
            else:
                why = _WHY_BROKEN.get(causes.get((move.name, place), ""), "")
            if move.kind == "up" and not why and len(move.before) == len(move.after):
                news.sentences.append(f"You have moved up from {show(place)}.")
            else:
                news.sentences.append(f"You no longer have {show(place)}{why}.")
            if why:
                news.explained.add(str(place))
    return found


def _reason(reasons: Reasons, v: int, entries: list[_Entry], places: list[str], explained: set[str]) -> str:
    sentences: list[str] = []
    refusals: dict[str, list[str]] = {}
    for entry in entries:
        if entry.reason == Reason.ASSIGNED:
            which = f"your {ordinal(entry.rank)} choice" if entry.rank else "which you did not list"
            how = "as arranged by the organisers" if entry.status == Status.LOCKED else which
            sentences.append(f"You have {show(places[entry.place])}, {how}.")
        elif places[entry.place] not in explained and (why := _why_not(reasons, v, entry, places)):
            refusals.setdefault(why, []).append(places[entry.place])
    if not sentences:
        sentences.append("You have no place." if entries else "You listed nothing, so you have no place.")
    for why, names in refusals.items():
        verb = why.replace("was ", "were ", 1) if len(names) > 1 and why.startswith("was ") else why
        sentences.append(f"{listing(names, 12)} {verb}.")
    return " ".join(sentences)


def _lost_tie(solution: Solution) -> str:
    """No lottery is claimed for an allocation that was made elsewhere."""
    if solution.goal is None:
        return _EQUAL_CLAIM
    is_repair = solution.problem.restriction(Published) is not None
    how = _SETTLED_AGAIN if is_repair else _SETTLED[solution.indexed.spec.ties]
    return f"had no seat left: equal claims were settled {how}"


def _why_not(reasons: Reasons, v: int, entry: _Entry, places: list[str]) -> str | None:
    """What follows the name of a place that `v` wanted. None if there is nothing to explain."""
    solution = reasons.solution
    s, restrictions = solution.indexed.applicants, solution.problem.restrictions
    if entry.reason == Reason.LOST_TIE:
        return _lost_tie(solution)
    if entry.reason == Reason.THEIR_PROMISES and not solution.indexed.places_rank:
        return _PROMISED
    if entry.reason < BLOCKING and entry.reason != Reason.STAYS_IN_GROUP:
        return _WHY_NOT.get(Reason(entry.reason))
    if entry.reason == Reason.BLOCKS_BY_OWN_TIE:
        return None
    if solution.counts[1 - s][entry.place] >= solution.problem.on_offer[1 - s].capacity[entry.place]:
        if entry.reason == Reason.BLOCKS_BY_THEIR_TIE:
            return _EQUAL_CLAIM
        return "could have taken you only at the cost of someone else's seat"
    is_within_group = entry.reason in (Reason.STAYS_IN_GROUP, Reason.BLOCKS_IN_GROUP)
    if s == 0 and reasons.is_held_back[entry.place] and not is_within_group:
        if entry.reason == Reason.BLOCKS_OWN_SEAT:
            return _SHARED_LIMIT
        return "could have taken you only at the cost of someone else's seat with the same supervisor"
    current = reasons.weakest[s].partner[v]
    if current >= 0 and reasons.weakest[1 - s].loss[current] == Loss.BELOW_MINIMUM:
        return f"could have taken you only by leaving {show(places[current])} short of its minimum"
    if entry.status >= Status.RESTRICTED:
        return restrictions[entry.status - Status.RESTRICTED].in_a_letter
    if entry.status == Status.RULED_OUT:
        return "could not take you under the minimums and the rules"
    if s == 0 and is_within_group:
        return "had room, but you were given another place with the same supervisor instead"
    return "was not given to you, although nobody else's claim stood in the way"
