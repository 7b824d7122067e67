"""Who goes where: the one table from which the pages, the workbook and the letters are made."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._api.market import indexed_of
from .._base.words import count, listing, ordinal
from .._engine.figures import Figures
from .._model.graph import SIDES
from ..report._allocations import Allocation
from ..report._nouns import Noun, nouns
from .particulars import Particulars


class Seat(NamedTuple):
    """An applicant and one of their places. Someone who has none has one of these, with no place."""

    name: str
    place: str | None
    rank: int | None
    #: The rank in words, or why there is none.
    choice: str
    supervisor: str
    is_locked: bool


class Place(NamedTuple):
    name: str
    supervisor: str
    capacity: int
    members: list[str]
    #: Such as "cancelled". Empty if all is well.
    remark: str


@dataclass(frozen=True)
class Roll:
    allocation: Allocation
    particulars: Particulars
    #: Whether the market's published pairs were announced, and are not just the start of some edits.
    is_announced: bool = False
    #: Those who were told then that they had no place, if that is known.
    told_of_no_place: set[str] | None = None

    @cached_property
    def side(self) -> int:
        """That of the applicants."""
        return indexed_of(self.allocation.matching.market).applicants

    @cached_property
    def people_noun(self) -> Noun:
        return nouns(self.allocation.matching.market)[self.side]

    @cached_property
    def place_noun(self) -> Noun:
        return nouns(self.allocation.matching.market)[1 - self.side]

    @cached_property
    def seats(self) -> list[Seat]:
        """In the order of the alphabet."""
        market, supervisors, seats = self.allocation.matching.market, self.particulars.supervisors, []
        locked = {(pair[self.side], pair[1 - self.side]) for pair in market.locked}
        silent = set() if self.side else set(market.roster)
        for name, places in self.allocation.ranks(SIDES[self.side]).items():
            for place, rank in places.items():
                unranked = "sent no choices" if name in silent else "not listed"
                choice, supervisor = ordinal(rank) if rank else unranked, supervisors.get(str(place), "")
                seats.append(Seat(str(name), str(place), rank, choice, supervisor, (name, place) in locked))
            if not places:
                seats.append(Seat(str(name), None, None, "", "", False))
        return sorted(seats, key=lambda seat: alphabetical(seat.name))

    @cached_property
    def places(self) -> list[Place]:
        """In the order of the alphabet."""
        matching, s = self.allocation.matching, 1 - self.side
        indexed = indexed_of(matching.market)
        members: dict[str | None, list[str]] = {}
        for seat in self.seats:
            members.setdefault(seat.place, []).append(seat.name)
        remarks = {name: f"{short:,} below its minimum" for name, short in matching.missed(SIDES[s]).items()}
        remarks |= dict.fromkeys(self.figures.closed, "does not run")
        remarks |= dict.fromkeys(matching.market.cancelled, "cancelled")
        places = [
            Place(
                str(name),
                self.particulars.supervisors.get(str(name), ""),
                capacity,
                members.get(str(name), []),
                remarks.get(name, ""),
            )
            for name, capacity in zip(indexed.names[s], indexed.graph[s].capacity.tolist(), strict=True)
        ]
        return sorted(places, key=lambda place: alphabetical(place.name))

    @cached_property
    def figures(self) -> Figures:
        return self.allocation.matching.figures()

    @cached_property
    def left_out(self) -> list[str]:
        """Those who wanted a place, or sent no choices, and have none."""
        return sorted(map(str, [*self.figures.left_out, *self.figures.seatless]), key=alphabetical)

    @cached_property
    def unanswered(self) -> list[str]:
        """Those who came after the publication, and have no place. They have not been told so."""
        if self.told_of_no_place is None:
            return []
        told = self.told_of_no_place | {str(x[self.side]) for x in self.allocation.matching.market.published}
        return [name for name in self.left_out if name not in told]

    @cached_property
    def unranked_warning(self) -> str:
        """About those left out whom none of their choices accepts, as befalls a late form. Or empty."""
        indexed, s = indexed_of(self.allocation.matching.market), self.side
        accepted, listed = (np.diff(lists.start) for lists in (indexed.graph[s], indexed.spec.submitted[s]))
        numbers = {name: indexed.index(s)[name] for name in self.figures.left_out}
        names = [name for name, v in numbers.items() if listed[v] and not accepted[v]]
        if not names or not self.figures.places_rank:
            return ""
        return (
            f"None of their choices is open to {listing(names, 12)}. If their form came after the "
            f"{self.place_noun.many} had ranked, add them to those rankings."
        )

    def summary(self) -> dict[str, str]:
        """The figures in words, by their heading."""
        figures = self.figures
        rows = {f"{self.people_noun.heading} placed": f"{figures.placed:,} of {figures.total:,}"}
        rows |= {f"{ordinal(rank)} choice": f"{number:,}" for rank, number in figures.rank_counts.items()}
        if figures.unlisted:
            rows["Not among their choices"] = f"{figures.unlisted:,}"
        rows["Without a place"] = f"{len(figures.left_out):,}"
        if silent := figures.from_roster + len(figures.seatless):
            rows["Also placed, having sent no choices"] = f"{figures.from_roster:,} of {silent:,}"
        if figures.mean_rank is not None:
            rows["Average choice"] = f"{figures.mean_rank:.3f}"
        if figures.shortfall:
            rows["Minimums missed"] = f"by {count(figures.shortfall, 'seat')}"
        if idle := [place.name for place in self.places if place.remark in ("does not run", "cancelled")]:
            rows["Not running"] = listing(idle, 50)
        return rows | self.remarks

    @cached_property
    def remarks(self) -> dict[str, str]:
        """On even or lopsided loads, and on what holds where places do not rank."""
        return self.figures.remarks


def unaccented(text: str) -> str:
    """The text in lower case and without accents, for searching and sorting."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def alphabetical(text: str) -> tuple[str, str]:
    """A key by which Émile comes before Fay, and P2 before P10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), unaccented(text)), text
