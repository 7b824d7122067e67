"""The words for each `Reason`.

A sentence is the reason's template, then what a move would cost, then the words for the pair's status.
The report's page puts the same pieces together from the same codes.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from .._base.words import count, listing, ordinal, show
from .._model.graph import Part, owners, tally
from .prospects import status_words
from .reasons import BLOCKING, Reason, Reasons, Rows

_BLOCKS = "This pair blocks the matching: both would rather be together."
_BLOCKS_BY_TIE = "This pair blocks only through a tie-break: one of the two ranks it equal to what they have."

#: `who` lists `other`, and they are also the `applicant` and the `place`. `rival` is the weakest partner of
#: `other`, and `current` that of `who`. `load` is how full the place's `group` is.
_TEMPLATES = {
    Reason.ASSIGNED: "Assigned.",
    Reason.FROM_ROSTER: "Assigned, from the seats that those who sent a list left empty.",
    Reason.UNRETURNED: "{other} does not list {who}.",
    Reason.OFF_GROUP_LIST: "{group} does not list {who}.",
    Reason.FORBIDDEN: "This pair is forbidden.",
    Reason.NO_SEATS: "One of the two has capacity 0.",
    Reason.CLOSED: "{place} is closed: it runs with its minimum or not at all, and was not chosen to run.",
    Reason.CANCELLED: "{place} was cancelled.",
    Reason.OWN_PROMISE: "Every seat of {who} is settled by the promise, or by a lock.",
    Reason.OWN_LOCKS: "Locked pairs take every seat that {who} has.",
    Reason.RANKED_LOWER: "{who} ranks {current} higher.",
    Reason.OWN_TIE: "{who} ranks it equal to {current}, and the tie-break chose {current}.",
    Reason.OUTRANKED: "{other} has no seat left, and ranks everyone it has above {who}.",
    Reason.LOST_TIE: (
        "{other} has no seat left. It ranks {who} equal to {rival}, and the tie-break chose {rival}."
    ),
    Reason.THEIR_LOCKS: "{other} has no seat left: everyone it has is locked to it, or comes before {who}.",
    Reason.THEIR_PROMISES: (
        "{other} has no seat left: each is settled by the promise or a lock, or has someone before {who}."
    ),
    Reason.GROUP_FULL: (
        "{place} has room, but {group} has {load}, and would give up none of them for {applicant}."
    ),
    Reason.STAYS_IN_GROUP: (
        "{place} has room, and {applicant} already has a seat with {group}, who does not prefer the move."
    ),
    Reason.BLOCKS: _BLOCKS,
    Reason.BLOCKS_BY_OWN_TIE: _BLOCKS_BY_TIE,
    Reason.BLOCKS_BY_THEIR_TIE: _BLOCKS_BY_TIE,
    Reason.BLOCKS_IN_GROUP: (
        "This pair blocks the matching: {applicant} could move within {group}, displacing nobody."
    ),
    Reason.BLOCKS_OWN_SEAT: (
        "This pair blocks the matching: {group} is full, but prefers it to another seat of {applicant}."
    ),
}
_WITH_TIES_KEPT = {
    Reason.OWN_TIE: "{who} ranks it equal to {current}.",
    Reason.LOST_TIE: "{other} has no seat left. {who} has no stronger claim than {rival}, who has one.",
}
#: By `Loss`.
LOSSES = (
    "If they were paired, {loser} would lose {lost}.",
    "If they were paired, {loser} would lose {lost} and be left with nothing.",
    "If they were paired, {loser} would lose {lost} and be short of a required minimum.",
)

_WHY_EMPTY = (
    ((Reason.UNRETURNED, Reason.OFF_GROUP_LIST), "did not list {who}"),
    ((Reason.FORBIDDEN,), "had a veto"),
    ((Reason.NO_SEATS,), "had no seats"),
    ((Reason.CLOSED,), "closed"),
    ((Reason.CANCELLED,), "will not run"),
    (
        (Reason.OUTRANKED, Reason.LOST_TIE, Reason.THEIR_LOCKS, Reason.THEIR_PROMISES),
        "had no seat left for {who}",
    ),
    ((Reason.GROUP_FULL,), "came up against a full group"),
    ((Reason.STAYS_IN_GROUP,), "would only be a move within a group"),
    (tuple(range(BLOCKING, len(Reason))), "would have taken {who} (see each option for the cost)"),
)


def giving_way(reason: int, s: int) -> tuple[int, ...]:
    """The sides whose member of the pair would give up their weakest partner, in the order of telling."""
    if reason in (Reason.STAYS_IN_GROUP, Reason.BLOCKS_IN_GROUP):
        return (Part.LEFT,)
    return (1 - s, s) if reason >= BLOCKING and reason != Reason.BLOCKS_OWN_SEAT else ()


class Sentences:
    """The words for one matching's `reasons`, with the market's own `names` or with others."""

    def __init__(self, reasons: Reasons, names: Sequence[Sequence[Hashable]] | None = None) -> None:
        solution = reasons.solution
        indexed = self._indexed = solution.indexed
        self._reasons, self._names = reasons, indexed.names if names is None else names
        self._is_silent = tally(indexed.rules.silent, indexed.graph.left.size) > 0
        templates = _TEMPLATES | (_WITH_TIES_KEPT if indexed.keeps_ties else {})
        self.templates = [templates[reason] for reason in Reason]
        self.statuses = status_words(solution.problem)
        #: For each group, its name and how full it is.
        self.groups: list[tuple[str, str]] = []
        if (groups := indexed.graph.right.groups) is not None:
            word = show(indexed.spec.labels[0] or "applicants")
            reserved = groups.capacity - solution.problem.on_offer.quotas[Part.GROUPS][0]
            held = solution.counts[Part.GROUPS] + reserved
            loads = zip(indexed.holders[Part.GROUPS], held.tolist(), groups.capacity.tolist(), strict=True)
            self.groups = [(show(name), f"{n:,} of {most:,} {word}") for name, n, most in loads]

    def sentence(self, s: int, v: int, w: int, reason: int, status: int) -> str:
        """The words for one row: `v` on side `s` lists `w`."""
        names, weakest, members = self._names, self._reasons.weakest, (w, v) if s else (v, w)
        in_group = self._reasons.group[members[Part.RIGHT]]
        group, load = self.groups[in_group] if in_group >= 0 else ("", "")
        parts = [
            self.templates[reason].format(
                who=show(names[s][v]),
                other=show(names[1 - s][w]),
                rival=show(names[s][weakest[1 - s].partner[w]]),
                current=show(names[1 - s][weakest[s].partner[v]]),
                applicant=show(names[Part.LEFT][members[Part.LEFT]]),
                place=show(names[Part.RIGHT][members[Part.RIGHT]]),
                group=group,
                load=load,
            )
        ]
        for t in giving_way(reason, s):
            loser, seat = weakest[t].partner[members[t]], weakest[t].seat[members[t]]
            if loser >= 0:
                template = LOSSES[weakest[1 - t].loss[loser]]
                parts.append(template.format(loser=show(names[1 - t][loser]), lost=show(names[t][seat])))
        return " ".join([*parts, self.statuses[status]])

    def summary_keys(self, s: int, rows: Rows) -> list[bytes]:
        """For everyone on side `s`, all that their `summary` depends on except names."""
        half, reasons, owner = self._indexed.graph[s], self._reasons, owners(rows.start)
        by_reason = np.bincount(
            owner * np.int64(len(Reason)) + rows.reason, minlength=half.size * len(Reason)
        )
        rank, assigned = np.zeros(half.size, np.int32), rows.reason < Reason.UNRETURNED
        rank[owner[assigned]] = rows.rank[assigned]
        facts = [
            half.capacity,
            half.minimum,
            rank * (half.capacity == 1),
            tally(owner[rows.rank == 0], half.size) > 0,
        ]
        facts += [reasons.from_roster, reasons.is_cancelled, reasons.is_closed] if s else [self._is_silent]
        table = np.column_stack([by_reason.reshape(half.size, len(Reason)), *facts]).astype(np.int32)
        return [row.tobytes() for row in table]

    def summary(self, s: int, v: int, rows: Rows) -> list[str]:
        """What `v` on side `s` has, and why a seat is empty. `rows` are their own."""
        half, who = self._indexed.graph[s], show(self._names[s][v])
        capacity, minimum = int(half.capacity[v]), int(half.minimum[v])
        assigned = rows.reason < Reason.UNRETURNED
        partners = [self._names[1 - s][w] for w in rows.partner[assigned].tolist()]
        late = int(self._reasons.from_roster[v]) if s else 0
        if s and self._reasons.is_cancelled[v]:
            return [f"{who} was cancelled."]
        if capacity == 0:
            return [f"{who} has capacity 0, and takes nobody."]
        if s and self._reasons.is_closed[v]:
            return [f"{who} is closed: it runs with at least {minimum:,} or not at all."]
        if not s and self._is_silent[v]:
            got = f"was given {listing(partners)}" if partners else "no seat was left for them"
            return [f"{who} sent no list, and {got}."]
        if capacity > 1:
            named = f": {listing(partners)}" if partners else ""
            lines = [f"{who} has {len(partners):,} of {capacity:,} seats filled{named}."]
        elif partners:
            rank = int(rows.rank[assigned][0])
            which = f", their {ordinal(rank)} choice" if rank else ", which they did not list"
            lines = [f"{who} has {show(partners[0])}{'' if self._indexed.lists[s].one_lottery else which}."]
        else:
            lines = [f"{who} has nobody who sent a list." if late else f"{who} is not matched."]
        if minimum:
            short = minimum - len(partners)
            lines.append(f"The minimum of {minimum:,} is {f'missed by {short:,}' if short > 0 else 'met'}.")
        if late:
            lines.append(f"It also takes {late:,} from the roster who sent no list.")
        if capacity > 1 and (empty := capacity - len(partners) - late) > 0:
            lines.append(
                f"{count(empty, 'seat')} {'is' if empty == 1 else 'are'} empty. {_options(who, rows)}"
            )
        elif len(partners) < capacity:
            lines.append(_options(who, rows))
        return lines


def _options(who: str, rows: Rows) -> str:
    """What became of the options of someone who has a seat to fill."""
    counts = np.bincount(rows.reason, minlength=len(Reason))
    parts = [
        f"{number:,} {words.replace('{who}', who)}"
        for codes, words in _WHY_EMPTY
        if (number := int(counts[list(codes)].sum()))
    ]
    options = "other options" if counts[Reason.ASSIGNED] else "options"
    if not parts:
        return f"{who} lists no {options}."
    return f"Of the {options} that {who} {'lists' if rows.rank.all() else 'accepts'}, {'; '.join(parts)}."
