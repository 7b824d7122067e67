"""One side of a market, put together from its table of preferences and its other tables."""

import re
from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np

from ..._base.messages import say
from ..._base.words import count, listing, quote
from ..._model.graph import Ints, Mask, starts, tally, where
from ..._model.lists import Lists
from ..._model.names import NameIndex
from ..._model.rules.applied import pair_codes
from ..._model.unranked import with_no_preference
from .. import vocabulary
from ..cells.gather import has_repeats, in_order, take
from ..cells.sheet import folded
from ..faults import Advice, Routine
from . import named, numbered
from .entries import Entries, Submitted, choices_of, order_by
from .plan import Log, Plan, renamed


class Rows(NamedTuple):
    """Rows of a table that are each about one participant, and the columns that say something of them."""

    plan: Plan
    r: Ints
    who: Ints
    facts: Mapping[str, int]


class SideTable:
    """Collects the names and lists of the left, the right or the groups. `fields` is their section."""

    def __init__(self, side: str, fields: Mapping[str, Any], log: Log) -> None:
        self.side, self.fields, self.log = side, fields, log
        self.plan: Plan | None = None
        self.submitted: Submitted | None = None
        self.roster = NameIndex([], side)
        #: For each submitted list, the participant whose list it is, or -1 if it does not count.
        self.owner: Ints = np.zeros(0, np.int32)
        #: Lists that gave way to another of the same name: the one that counts, and the one that does not.
        self.replaced: list[tuple[int, int]] = []
        #: How many listings were repeats within a list.
        self.repeated = 0
        self.rows: list[Rows] = []
        #: Whether it has no table, so that its names are those that the other side lists.
        self.is_inferred = False

    @property
    def respondents(self) -> int:
        """How many have a list in the side's own table. They come first among its names."""
        return int(self.owner.max(initial=-1)) + 1

    def read(self, plan: Plan, others: Set[str], spelled: Iterable[list[str]]) -> None:
        """Take the names and lists from the side's own table."""
        found = numbered.read(plan, spelled) if plan.has_numbers else named.read(plan, others)
        self.plan, self.submitted = plan, found._replace(names=renamed(found.names, self.fields))
        # The columns of a grid are never one person's submissions.
        is_across = plan.layout == "grid" and plan.is_flipped and self.side != "left"
        repeats = None if is_across else plan.fields.get("repeats", "error")
        names, self.owner = self._distinct(plan, self.submitted, repeats)
        self.add_names(names)
        if len(set(folded(names))) < len(names):
            self.log.notes += (
                Routine.on("lookalikes", x) for x in self.roster.lookalike_notes(plan.sheet.source)
            )

    def add_names(self, names: list[str]) -> None:
        """Add participants who have no list."""
        self.roster = NameIndex([*self.roster.names, *names], self.side)

    def numbers(self, names: list[str]) -> Ints:
        """The number of each name, or -1."""
        found = self.roster.find_all(renamed(names, self.fields))
        return np.array([-1 if v is None else v for v in found] if None in found else found, np.int32)

    def add_table(self, plan: Plan) -> None:
        """A quota table may add names only if it has all the others. Otherwise they are likely slips."""
        different, which = plan.down
        names = renamed(list(map(different.__getitem__, which.tolist())), self.fields)
        c = np.full(len(names), plan.name_column or 0, np.int32)
        names, owner = self._distinct(plan, Submitted(names, plan.table.data, c, [], _NO_ENTRIES), None)
        rows, found = plan.table.data[owner >= 0], self.numbers(names)
        strangers = where(found < 0)
        absent = where(tally(found[found >= 0], len(self.roster.names)) == 0)
        if len(absent):
            plan.each(strangers, lambda i: plan.unknown(rows[i], c[0], self.roster, names[i]))
            if "capacity_column" in plan.facts and "capacity" not in self.fields:
                missing = listing([self.roster.names[v] for v in absent.tolist()])
                self.log.notes.append(
                    f"{plan.sheet.source}: there is no row for {missing}, so it gives them no capacity."
                )
        elif len(strangers):
            found[strangers] = len(self.roster.names) + np.arange(len(strangers))
            self.add_names([names[i] for i in strangers.tolist()])
        self.add_rows(plan, rows, found, plan.facts)
        plan.details.append(count(len(names), "row"))

    def add_rows(self, plan: Plan, rows: Ints, who: Ints, facts: Mapping[str, int]) -> None:
        """Note that these rows are about these participants, where they are not -1."""
        self.rows.append(Rows(plan, rows[who >= 0], who[who >= 0], facts))

    def _distinct(self, plan: Plan, found: Submitted, repeats: str | None) -> tuple[list[str], Ints]:
        """The different names, and for each list the number of its name, or -1 if it does not count."""
        names, sheet = found.names, plan.sheet
        counts = dict(zip(names, range(len(names)), strict=True))
        if len(counts) == len(names) and "" not in counts:
            return names, np.arange(len(names), dtype=np.int32)
        counts, missing, twice = {}, [], []
        for i, name in enumerate(names):
            if not name:
                missing.append(i)
            elif (earlier := counts.setdefault(name, i)) != i:
                twice.append((i, earlier))
                counts[name] = i if repeats == "last" else earlier

        def problem(k: int) -> str:
            i, earlier = twice[k]
            other = sheet.where(found.r[earlier], found.c[earlier]).removeprefix(f"{sheet.source}, ")
            return f"{quote(names[i])} is also in {other}"

        def note(k: int) -> str:
            i, earlier = twice[k]
            rows = found.r[[i, earlier] if repeats == "last" else [earlier, i]]
            place = sheet.where(found.r[i], found.c[i])
            return f"{place}: {problem(k)}: kept the {repeats}{_times(plan, rows)}."

        def report(k: int) -> None:
            r, c = found.r[twice[k][0]], found.c[twice[k][0]]
            keep = [plan.remedy("repeats", which) for which in ("last", "first") if repeats]
            plan.fault("repeated-name", problem(k), ["delete one", *keep], r, c, field=repeats and "repeats")

        plan.each(
            missing, lambda i: plan.fault("missing-name", "the name is missing", r=found.r[i], c=found.c[i])
        )
        if repeats in ("first", "last"):
            plan.note_each("repeated names", range(len(twice)), note)
        else:
            plan.each(range(len(twice)), report)
        if repeats is not None:
            self.replaced = [(counts[names[i]], earlier if repeats == "last" else i) for i, earlier in twice]
        owner = np.full(len(names), -1, np.int32)
        owner[list(counts.values())] = np.arange(len(counts))
        return list(counts), owner

    def _counted(self) -> Entries:
        """The entries of the lists that count, by participant."""
        assert self.submitted is not None
        entries = self.submitted.entries
        if not np.array_equal(self.owner, np.arange(len(self.owner))):
            entries = entries._replace(owner=self.owner[entries.owner])
            entries = entries.pick(entries.owner >= 0)
        return entries

    def listed_names(self, fields: Mapping[str, Any]) -> list[str]:
        """The different names that this side lists, each as it is most often spelled."""
        assert self.plan is not None
        assert self.submitted is not None
        texts = renamed(self.submitted.texts, fields)
        if self.plan.layout == "grid":
            return list(dict.fromkeys(filter(None, texts)))
        entries = self._counted()
        order = order_by(entries.owner, entries.owner[:1] * 0)
        different, which = in_order(entries.text if order is None else entries.text[order], len(texts))
        times: dict[str, int] = {}
        for k, number in zip(different.tolist(), tally(which, len(different)).tolist(), strict=True):
            times[texts[k]] = times.get(texts[k], 0) + number
        usual: dict[str, str] = {}
        for text, like in zip(times, folded(list(times)), strict=True):
            usual[like] = max(usual.get(like, text), text, key=times.__getitem__)
        return list(filter(None, usual.values()))

    def lists(self, others: "SideTable") -> Lists:
        """The side in numbers, with one seat each."""
        size = len(self.roster.names)
        ones, zeros = np.ones(size, np.int32), np.zeros(size, np.int32)
        empty_lists = Lists(self.roster.names, starts(zeros), zeros[:0], None, ones, zeros)
        if self.plan is None or self.submitted is None:
            return empty_lists
        if self.plan.layout == "names":
            self.plan.details.append(count(self.respondents, "participant"))
            return with_no_preference(empty_lists, len(others.roster.names), self.respondents)
        plan, texts, entries = self.plan, self.submitted.texts, self._counted()
        listed = take(others.numbers(texts), entries.text)

        def unknown(i: int) -> None:
            text = texts[entries.text[i]]
            advice: Advice = ()
            if not text and plan.layout == "grid" and plan.table.headers[0]:
                advice = say("if the header lacks its first cell, give {}", plan.remedy("header", "short"))
            elif text and (vocabulary.is_nobody(text) or re.match(r"(?i)(no|not|any)\b|-[0-9]+$", text)):
                advice = ["empty the cell if it stands for nobody", plan.remedy("empty", [text])]
            plan.unknown(entries.r[i], entries.c[i], others.roster, text, advice)

        if listed.min(initial=0) < 0:
            if not plan.has_numbers:
                _stray_column(plan, entries.c, listed < 0)
            plan.each(where(listed < 0), unknown)
            entries, listed = entries.pick(listed >= 0), listed[listed >= 0]
        owner, rank, in_turn = _sorted(entries, listed)
        if has_repeats(owner, in_turn, len(others.roster.names)):
            keep = np.ones(len(listed), np.bool_)
            keep[self._repeats(entries, listed)] = False
            owner, rank, in_turn = _sorted(entries.pick(keep), listed[keep])
        listed, lengths = in_turn, tally(owner, size)

        start = starts(lengths)
        choice = choices_of(owner, rank, start)

        own = self.respondents
        plan.details.append(f"{count(own, 'participant')} and {count(len(listed), 'listing')}")
        if len(empty := where(lengths[:own] == 0)):
            plan.details.append(f"no list from {listing([self.roster.names[v] for v in empty.tolist()], 4)}")
        return Lists(self.roster.names, start, listed, choice, ones, zeros)

    def _repeats(self, entries: Entries, listed: Ints) -> Ints:
        """The entries that repeat a name in a list. Of pairs one row counts, and else the better rank."""
        assert self.plan is not None
        assert self.submitted is not None
        plan, texts, rule = self.plan, self.submitted.texts, self.plan.fields.get("repeats", "error")
        pairs = pair_codes(entries.owner, listed)
        in_turn = np.sort(pairs)
        by_row = plan.layout == "pairs"
        order = np.lexsort((entries.r * (-1 if rule == "last" else 1) if by_row else entries.order, pairs))
        repeats = np.sort(order[1:][in_turn[1:] == in_turn[:-1]]).astype(np.int32)
        self.repeated = len(repeats)

        def problem(i: int) -> str:
            who, whom = self.roster.names[entries.owner[i]], texts[entries.text[i]]
            return f"{quote(who)} lists {quote(whom)} more than once"

        def report(i: int) -> None:
            kept = "first row" if by_row else "better rank"
            advice = ["delete one", say("keep the {} with {}", kept, plan.remedy("repeats", "first"))]
            plan.fault("repeated-choice", problem(i), advice, entries.r[i], entries.c[i], field="repeats")

        def note(i: int) -> str:
            kept = f"{rule} row" if by_row else "better rank"
            return f"{plan.sheet.where(entries.r[i], entries.c[i])}: {problem(i)}: kept the {kept}."

        if plan.layout == "grid" and not plan.is_flipped:
            _twin_columns(plan, entries.c[repeats], entries.text[repeats])
        elif rule == "error":
            plan.each(repeats, report)
        else:
            plan.note_each("repeated choices", repeats, note)
        return repeats


_NO_ENTRIES = Entries(*[np.zeros(0, np.int32)] * 5)


def _sorted(entries: Entries, listed: Ints) -> tuple[Ints, Any, Ints]:
    """The owner, the rank and the name of each entry, list by list and best first."""
    if (order := order_by(entries.owner, entries.order)) is None:
        return entries.owner, entries.order, listed
    return entries.owner.take(order), entries.order.take(order), listed.take(order)


def _twin_columns(plan: Plan, columns: Ints, headers: Ints) -> None:
    """Two columns of a grid that someone has both filled in are two participants, whatever their headers."""
    for c, k in dict(zip(columns.tolist(), headers.tolist(), strict=True)).items():
        problem = f"two columns are headed {quote(plan.across[k])}"
        plan.fault("conflict", problem, "give each a header of its own, or delete one", plan.table.head, c)


def _stray_column(plan: Plan, columns: Ints, is_unknown: Mask) -> None:
    """Say so if the names that are unknown all stand in one column, and are much of it."""
    c, unknown = int(columns[is_unknown][0]), int(is_unknown.sum())
    is_alone = (columns[is_unknown] == c).all() and (columns != c).any()
    if is_alone and unknown > 2 and 2 * unknown > (columns == c).sum():
        advice = ""
        if plan.section == "left":
            advice = say("if places go by it, give {}", plan.remedy("priority", plan.table.key(c)))
        plan.fault("which-column", f"most of {plan.table.label(c)} names nobody", advice, field="columns")


def _times(plan: Plan, rows: Ints) -> str:
    """The timestamps of two submissions, for a note, since rows need not be in their order."""
    c = next((c for c in plan.free() if vocabulary.is_time(plan.table.headers[c])), None)
    stamps = [] if c is None else plan.sheet.column(c, rows)
    return f" ({quote(stamps[0])}, not {quote(stamps[1])})" if len(set(stamps)) > 1 else ""
