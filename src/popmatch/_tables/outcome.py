"""What an attempt comes to for its user: a market with its notes, or faults and readings to choose from."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial

from .._api.market import Market, renoted
from .._base.errors import InputError
from .._base.messages import Remedy, say, worded
from .._base.words import listing, show
from .._model.graph import SIDES
from . import glimpse
from .advice import GRAVE, Adviser
from .apply.plan import Log, Plan
from .attempt import Attempt
from .cells.sheet import Sheet
from .faults import Caution, Fault, Glimpse, collecting, fault, is_question, of_section
from .sanity import cautions
from .sanity.doubts import is_unconfirmed
from .whole import Whole

_FEW_SLIPS = 10


class Outcome:
    """The search for other readings runs only if the guess stopped, or scores badly.

    A reading that `is_chosen` from the offers gets no warning about the others.
    """

    def __init__(self, attempt: Attempt, *, is_chosen: bool = False) -> None:
        self.attempt, self._is_chosen = attempt, is_chosen
        self._adviser = Adviser(attempt)
        self._of_market: list[Fault] = []
        self._notes = attempt.notes

    @cached_property
    def market(self) -> Market | None:
        """None if there are faults."""
        attempt, applied = self.attempt, self.attempt.applied
        if attempt.faults or applied is None or attempt.whole is None:
            return None
        notes = [plan.note() for plan in applied.plans.values()] + attempt.notes + applied.log.notes
        notes += cautions.of_tables(applied)
        if not attempt.guessed.isdisjoint(SIDES):
            lines = [f"Read as {glimpse.counts(applied)}:", *glimpse.examples(applied)]
            notes += [*self._second_opinion(), Glimpse("\n  ".join(lines))]
        self._notes = notes
        with collecting("left", self._of_market):
            market = _with_published(attempt, attempt.whole, notes).market(attempt.fields, notes)
            self._notes = list(map(self._adviser.note, [*notes, *cautions.of_market(applied, market)]))
            return renoted(market, self._notes)
        return None

    @property
    def notes(self) -> list[str]:
        return list(self.market.notes if self.market else self._notes)

    @cached_property
    def faults(self) -> list[Fault]:
        """What stands in the way, with only the advice that was tried."""
        if self.market:
            return []
        return [*self._perhaps_cancelled(), *map(self._adviser.fault, self.attempt.faults), *self._of_market]

    def _perhaps_cancelled(self) -> list[Fault]:
        """After publishing, a place that only the lists still name has most likely been cancelled."""
        missing = {x.name for x in self.attempt.faults if x.code == "unknown-name" and x.side == "right"}
        if not missing or not self.attempt.fields.get("published"):
            return []
        remedy = Remedy("right", "cancelled", sorted(map(str, missing)))
        if self.attempt.retry([remedy], by_option=False).faults:
            return []
        return [fault("conflict", say("if the places that are missing were cancelled, give {}", remedy))]

    @cached_property
    def of_nearest(self) -> list[Fault]:
        """Where the guess is lost and nothing is on offer: the faulty cells that keep a rival from it."""
        is_lost = any(one.code in GRAVE or one.field == "layout" for one in self.attempt.faults)
        nearest = self._search[1] if is_lost and not self.offers else None
        if nearest is None or nearest.applied is None:
            return []
        taken = "; and ".join(glimpse.how(x) for x in nearest.applied.plans.values() if x.layout)
        lead = fault("not-understood", f"The nearest reading ({taken}) has these faults", section="left")
        return [lead, *map(Adviser(nearest).fault, nearest.faults)]

    @cached_property
    def _search(self) -> tuple[list[Attempt], Attempt | None]:
        if not self.attempt.guessed:
            return [], None
        from .offers import Search

        found = Search(self.attempt)
        return found.offers, found.nearest

    @cached_property
    def _has_rival(self) -> bool:
        """Whether a guess that no other table confirms, and no header announces, has a clear rival."""
        attempt, applied = self.attempt, self.attempt.applied
        if applied is None or self._is_chosen or "left" not in attempt.guessed:
            return False
        if not is_unconfirmed(applied, attempt.fixed):
            return False
        from .rivals.opinion import clear_rival

        return clear_rival(applied.plans["left"], attempt.sheets, attempt.fixed) is not None

    @property
    def offers(self) -> list[Attempt]:
        """The readings to choose from. There are none if the guess is sure of its layout."""
        faults = self.attempt.faults
        is_in_doubt = (
            not all(map(_is_slip, faults)) or len(faults) > _FEW_SLIPS if faults else self._has_rival
        )
        return self._search[0] if is_in_doubt else []

    def _second_opinion(self) -> list[str]:
        best = self.offers[0].applied if self.offers else None
        if best is None or glimpse.digest(self.offers[0]) == glimpse.digest(self.attempt):
            return []
        other = f"{glimpse.counts(best)}, such as {glimpse.examples(best)[0]}"
        return [
            Caution.of(
                "The tables look more like {}. To take that, give {}.", other, Remedy("", "reading", 1)
            )
        ]

    def chosen(self, number: int) -> "Outcome":
        """The outcome of the offer with this number, from 1."""
        offers = self._search[0]
        if 1 <= number <= len(offers):
            return Outcome(offers[number - 1], is_chosen=True)
        asked = Remedy("", "reading", number)
        if not self.attempt.guessed:
            problem = say("{} is for tables that are guessed, and none is", asked)
        else:
            problem = say("{} names no reading on offer", asked)
        raise InputError([*self.faults, fault("conflict", problem)], self.menu(offers))

    def menu(self, offers: list[Attempt]) -> str:
        """The offers as text, each with its number."""
        if not offers:
            return ""
        every = [offer.applied for offer in offers if offer.applied]
        sections = self._unsettled(offers)
        lines = [f"{'These are the likeliest readings' if len(offers) > 1 else 'This reading would do'}:"]
        for number, applied in enumerate(every, 1):
            lines.append(f"  {number}  {glimpse.counts(applied)}")
            lines += (f"       {line}" for line in glimpse.examples(applied, every))
            lines += (f"     ({glimpse.how(plan)})" for x, plan in applied.plans.items() if x in sections)
        return "\n".join(lines)

    def _unsettled(self, offers: list[Attempt]) -> set[str]:
        """The sections in which an offer is not just the guess."""
        own = self.attempt.fields
        return {x for offer in offers for x, entries in offer.fields.items() if entries != own.get(x)}

    def error(self, name: Callable[[Remedy], str]) -> InputError:
        """The faults and the offers, with each setting put as `name` puts it."""
        return InputError([worded(one, name) for one in self.faults], partial(self._epilogue, name))

    def _epilogue(self, name: Callable[[Remedy], str]) -> str:
        if self.offers:
            choice = listing([name(Remedy("", "reading", 1)), *range(2, len(self.offers) + 1)], word="or")
            names = f"{name(Remedy('left', 'name'))} changes the column of names"
            return f"{self.menu(self.offers)}\nCheck the lists, and give {choice}. {names}."
        if self.of_nearest:
            lead, *faults = (worded(one, name) for one in self.of_nearest[: 1 + _FEW_SLIPS])
            return "\n  - ".join([f"{lead}:", *faults])
        lost = dict.fromkeys(x.section for x in self.faults if x.code in ("which-layout", "not-understood"))
        sheets = [self.attempt.sheets[x] for x in lost if x in self.attempt.sheets]
        return "\n".join(f"{sheet.source}{_first_rows(sheet)}" for sheet in sheets)

    def questions(self) -> list[Fault]:
        """For a draft: the faults that a field would settle, and the fields that are still missing."""
        found = list(filter(is_question, self.faults))
        asked = {(one.section, one.field) for one in found}
        for section, sheet in self.attempt.sheets.items() if found else ():
            with suppress(InputError):
                plan = Plan(section, self.attempt.fields[section], sheet, Log())
                missing = [x for x in of_section(section, plan.problems) if (section, x.field) not in asked]
                if missing and "layout" not in plan.fields:
                    problem = f"Which columns hold the preferences? It{_first_rows(sheet)}"
                    missing.append(fault("missing-field", problem, section=section, field="columns"))
                found += (one for one in missing if one.field)
        return found


def _is_slip(one: Fault) -> bool:
    """Whether only the file can be at fault, and not its reading."""
    is_misspelt = any(remedy.field == "rename" for remedy in one.remedies)
    return is_misspelt or (one.code in ("bad-cell", "conflict", "unreadable") and one.field is None)


def _first_rows(sheet: Sheet) -> str:
    rows = ([cell[:30] for cell in row[:10]] + ["..." for _ in row[10:11]] for row in sheet.rows[:4])
    return "\n  ".join([" starts:", *(show(" | ".join(row)) for row in rows)])


def _with_published(attempt: Attempt, whole: Whole, notes: list[str]) -> Whole:
    """The market with the recipe's published pairs, if it has any, in place of its own."""
    section = attempt.fields.get("published", {})
    if not section.keys() & {"file", "pairs"}:
        return whole
    from .matchings.published import published_pairs

    names = [[*lists.names, *gone] for lists, gone in zip(whole.lists, whole.withdrawn, strict=True)]
    published = {"pairs": published_pairs(section, attempt.files, names, notes)}
    return whole._replace(restrictions={**whole.restrictions, "published": published})
