"""Tables for a mail merge, with each letter written out from a template."""

import re
from collections.abc import Collection, Mapping

from .._api.matching import solution_of
from .._base.errors import InputError
from .._base.words import listing, quote, suggestion
from .._formats.table_writer import delimited
from ..report._letters import changed_numbers, letter_columns
from .roll import Place, Roll, alphabetical

#: One row of a mail merge, by column.
Letter = dict[str, str]

TO_APPLICANT = """Dear {name},

{reason}

{supervision}

With best wishes
"""
TO_SUPERVISOR = """Dear {name},

Here is your part of the allocation.

{list}

{changes}

With best wishes
"""

#: What a template may name, besides the columns that are carried.
OF_APPLICANT = ("name", "place", "choice", "reason", "supervisor", "supervision")
OF_SUPERVISOR = ("name", "places", "number", "list", "changes")

_BLANK = re.compile(r"\{([^{}\n]*)\}")


def to_applicants(roll: Roll, template: str, *, changed_only: bool = False) -> list[Letter]:
    """A letter to each applicant, or to each whose place is not the one that was announced, or who is new."""
    solution, particulars = solution_of(roll.allocation.matching), roll.particulars
    require_known(template, [*OF_APPLICANT, *particulars.columns])
    columns = letter_columns(solution, is_announced=roll.is_announced)
    supervisors: dict[str, dict[str, None]] = {}
    for seat in roll.seats:
        if seat.supervisor:
            supervisors.setdefault(seat.name, {})[seat.supervisor] = None
    further = [x for x in particulars.carried if particulars.columns[x] != particulars.addresses]
    letters = []
    numbers: Collection[int] = range(len(columns["name"]))
    if changed_only:
        late = set(roll.unanswered)
        numbers = {*changed_numbers(solution), *(v for v in numbers if columns["name"][v] in late)}
    for v in sorted(numbers):
        letter = {key: cells[v] for key, cells in columns.items()}
        name = letter["name"]
        own = list(supervisors.get(name, ()))
        if particulars.addresses:
            letter["address"] = particulars.addresses.get(name, "")
        if particulars.supervisors:
            letter["supervisor"] = "; ".join(own)
        spare = {heading: cells.get(name, "") for heading, cells in particulars.columns.items()}
        supervision = f"You will be supervised by {listing(own, len(own))}." if own else ""
        text = _filled(template, spare | {"supervisor": "", "supervision": supervision} | letter)
        # A mail merge tells no capitals apart in its headings.
        carried = {x: spare[x] for x in further if x.casefold() not in (*letter, "letter")}
        letters.append(letter | carried | {"letter": text})
    return letters


def to_supervisors(roll: Roll, template: str, *, changed_only: bool = False) -> list[Letter]:
    """A letter to each supervisor, and to each place that has none. Or to those whose people changed."""
    require_known(template, OF_SUPERVISOR)
    places_of: dict[str, list[Place]] = {}
    for place in roll.places:
        places_of.setdefault(place.supervisor or place.name, []).append(place)
    told: dict[str, list[str]] = {}
    for pair in roll.allocation.matching.market.published:
        told.setdefault(str(pair[1 - roll.side]), []).append(str(pair[roll.side]))
    letters = []
    for name in sorted(places_of, key=alphabetical):
        places = places_of[name]
        changes = [line for x in places for line in _changes(x, told.get(x.name, [])) if roll.is_announced]
        if changed_only and not changes:
            continue
        letter = {
            "name": name,
            "address": roll.particulars.staff_addresses.get(name, ""),
            "places": "; ".join(place.name for place in places),
            "number": str(sum(len(place.members) for place in places)),
            "list": "\n\n".join(_members(place, roll) for place in places),
            "changes": "\n".join(changes),
        }
        letters.append(letter | {"letter": _filled(template, letter)})
    return letters


def as_csv(letters: list[Letter], headings: Collection[str]) -> bytes:
    """The table. The `headings` are for when there are no letters."""
    keys = letters[0] if letters else headings
    # The writer takes headings as they are, and these may be the user's.
    quoted = {key: delimited({"": [key]}, ",").decode("utf-8-sig").strip("\r\n") for key in keys}
    data = delimited({quoted[key]: [letter[key] for letter in letters] for key in keys}, ",")
    return data if data.isascii() else data.decode("utf-8-sig").encode("utf-8-sig")


def require_known(template: str, known: Collection[str]) -> None:
    """Refuse a template with a blank that nothing would fill."""
    for blank in _BLANK.findall(template):
        if blank not in known:
            offered = ", ".join(f"{{{key}}}" for key in list(known)[:12])
            raise InputError(
                f"The letter has a blank for {quote(blank)}{suggestion(blank, known)}, and nothing fills it. "
                f"It can have {offered}."
            )


def _filled(template: str, values: Mapping[str, str]) -> str:
    """A paragraph that comes out empty is left out."""
    paragraphs = (_BLANK.sub(lambda blank: values[blank[1]], part) for part in template.split("\n\n"))
    return "\n\n".join(part.strip("\n") for part in paragraphs if part.strip())


def _members(place: Place, roll: Roll) -> str:
    if not place.members:
        return f"{place.name}: {place.remark if place.remark in ('cancelled', 'does not run') else 'nobody'}."
    lines = [f"{place.name} ({roll.people_noun.count(len(place.members))}):"]
    for name in place.members:
        cells = (roll.particulars.columns[heading].get(name) for heading in roll.particulars.carried)
        lines.append("  " + ", ".join([name, *(cell for cell in cells if cell and cell != name)]))
    return "\n".join(lines)


def _changes(place: Place, told: list[str]) -> list[str]:
    before, now = set(told), set(place.members)
    kinds = {"New in": sorted(now - before), "No longer in": sorted(before - now)}
    return [f"{words} {place.name}: {listing(names, len(names))}." for words, names in kinds.items() if names]
