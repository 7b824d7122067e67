"""Doubts about who owns the lists: headers, sums and namesakes taken for participants."""

import re
from collections.abc import Iterator
from itertools import product

import numpy as np

from ..._base.messages import Remedy, say
from ..._base.words import listing, quote
from ..._model.graph import tally, where
from ..._model.lists import Lists
from ..._model.names import fold
from .. import vocabulary
from ..apply.entries import Submitted
from ..apply.market import Applied
from ..apply.plan import Plan
from ..apply.side import SideTable
from ..cells.sheet import folded, letters
from ..faults import Fault
from ..recipe.fields import Fields
from .signs import SAMPLED, doubt, sample, share, thinned


def of_people(side: SideTable, plan: Plan, given: dict[str, object]) -> Iterator[Fault]:
    """Those who own the lists are named like something else."""
    names = thinned(side.roster.names)
    if "name" in given or side.side == "right" or not names:
        return
    if share(names, vocabulary.is_stamp) > 0.5:
        yield doubt(plan, f"its people are named like timestamps, such as {quote(names[-1])}")
    elif share(names, vocabulary.is_rank) > 0.5:
        yield doubt(plan, f"its people are named like ranks, such as {quote(names[-1])}")
    elif "header" not in given and _is_headed_by_a_list(plan):
        yield doubt(plan, "its first row could be a header, or someone's list like the others")
    elif not plan.table.headed and plan.layout != "columns" and "header" not in given and len(names) > 1:
        first = [cell for cell in plan.sheet.rows[plan.table.data[0]][:50] if cell]
        numbers_columns = first == list(map(str, range(len(first)))) and not names[1].isdecimal()
        if numbers_columns or _is_like_a_header(plan, first):
            yield doubt(plan, f"its first row, {listing([quote(x) for x in first], 4)}, looks like a header")


def _is_like_a_header(plan: Plan, first: list[str]) -> bool:
    """Whether the first row shares nothing with rows that share much, or has the words of a header."""
    size = len(plan.table.data)
    below = {fold(cell) for r in plan.table.data[1:SAMPLED] for cell in plan.sheet.rows[r][:50]}
    is_apart = size > 3 and len(first) > 2 and below.isdisjoint(map(fold, first))
    if is_apart and 2 * len(below) < min(size, SAMPLED) * (len(first) + 2):
        return True
    titles = [x for x in first if fold(x) not in below and (vocabulary.is_noun(x) or vocabulary.is_rank(x))]
    return len([x for x in titles if not vocabulary.may_be_name(x)]) > (len(first) > 2)


def _is_headed_by_a_list(plan: Plan) -> bool:
    """Whether a grid's header is a name, and then numbers out of order that the cells have too."""
    if plan.layout != "grid" or not plan.table.headed or not all(map(str.isdecimal, plan.across)):
        return False
    corner, top = plan.table.headers[plan.name_column or 0], plan.across[:50]
    cells = {cell for c in plan.columns[:50] for cell in sample(plan, c)}
    is_title = not corner or vocabulary.is_noun(corner) or vocabulary.is_label(corner)
    return not is_title and top != sorted(top, key=lambda x: (len(x), x)) and cells.issuperset(top)


def of_roster(applied: Applied, fixed: Fields) -> Iterator[Fault]:
    """A roster as long as the class, with none of its names, may hold their ids."""
    known = applied.sides[0].respondents
    is_apart = 0 < known <= len(applied.expected) and applied.expected.min() >= known
    if is_apart and "name" not in fixed.get("roster", ()):
        plan, name = applied.plans["roster"], quote(applied.sides[0].roster.names[0])
        advice = [plan.remedy("name", plan.table.key(c)) for c in [*plan.free()[:3], *plan.names]]
        yield doubt(plan, f"it names nobody who sent a list, such as {name}", advice)


def of_sums(side: SideTable, others: Lists) -> Iterator[Fault]:
    """A row named like Total, among lists or quotas, is a participant only if the other side lists it."""
    names, found = side.roster.names, side.submitted
    for v in vocabulary.may_be_summary(folded(names)):
        if not vocabulary.is_summary(names[v]) or v in others.listed:
            continue
        cells = [(x.plan, r, x.plan.name_column) for x in side.rows for r in x.r[x.who == v][:1]]
        if side.plan and found:
            cells = [(side.plan, found.r[i], found.c[i]) for i in where(side.owner == v)] or cells
        for plan, r, c in cells[:1]:
            advice: list[str | Remedy] = ["delete it"]
            if c in plan.names:
                advice.append(plan.remedy("without", {plan.table.key(c): [names[v]]}))
            yield doubt(plan, f"{quote(names[v])} looks like a row of sums or quotas", advice, r, c)


def of_repeats(side: SideTable, plan: Plan, given: dict[str, object]) -> Iterator[Fault]:
    """Rows with one name are not one person's submissions."""
    found, headers = side.submitted, plan.table.headers
    assert found is not None
    if not side.replaced or plan.is_flipped:
        return
    has_times = any(vocabulary.is_time(headers[c]) for c in plan.free())
    lost = len(side.replaced)
    if lost > 2 and lost >= (0.7 if has_times else 0.4) * len(found.names):
        problem = f"{lost:,} of its {len(found.names):,} rows repeat a name, so a row is not a whole list"
        advice = []
        if (c := _round_column(plan, found)) is not None:
            rounds = list(dict.fromkeys(plan.sheet.column(c, found.r)))[:3]
            advice = [plan.remedy("only", {plan.table.key(c): [one]}) for one in rounds]
            problem += f", unless each value of {plan.table.label(c)} is a market of its own"
        yield doubt(plan, problem, advice)
        return
    # A form numbers its responses, so beside a timestamp a bare ID tells nothing.
    ids = [c for c in plan.free() if vocabulary.is_identifier(headers[c])]
    ids = [c for c in ids if not has_times or len(vocabulary.words(headers[c])) > 1]
    addresses = [c for c in plan.free() if vocabulary.is_address(headers[c])]
    ids += (c for c in plan.free() if c not in ids and c not in addresses and _may_name(plan, c))
    for kept, dropped in side.replaced[:1000] if "name" not in given or "repeats" in given else ():
        cells = {c: plan.sheet.column(c, found.r[[kept, dropped]]) for c in (*addresses, *ids)}
        telling = {
            c: fold(a) != fold(b) for c, (a, b) in cells.items() if a and b and "anonymous" not in (a, b)
        }
        if telling and all(telling.values()):
            c = next(iter(telling))
            problem = f"two rows for {quote(found.names[kept])} differ in {plan.table.label(c)}"
            both = sorted([c, *plan.names])
            is_half = _may_name(plan, c) and both[-1] - both[0] < len(both)
            key = f"{letters(both[0])}:{letters(both[-1])}" if is_half else plan.table.key(c)
            apart = say("if they are, give {}", plan.remedy("name", key))
            yield doubt(plan, f"{problem}, so they may be two people", apart, found.r[dropped], c)
            return


def of_namesakes(plan: Plan, given: dict[str, object]) -> Iterator[Fault]:
    """Among pairs, a name that comes with two ids is two participants."""
    if plan.layout != "pairs":
        return
    table = plan.table
    ids = [c for c in plan.free()[:20] if re.search(r"(?i)#|mail|(\b|_)(id|no|number)\b", table.headers[c])]
    for c, field in product(ids, ("name", "partner")):
        (names, which), codes = plan.down if field == "name" else plan.beside, table.codes(c)
        owner = np.zeros(len(plan.sheet.texts), np.int32)
        owner[codes] = which
        held = owner[plan.sheet.distinct(codes[codes != 0])]
        # A number for each row, or for each of a few classes, is no id of theirs.
        is_id = (owner[codes] == which)[codes != 0].all() and len(held) < min(
            1.5 * len(names) + 1, len(codes)
        )
        if is_id and field not in given and len(shared := where(tally(held, len(names)) > 1)):
            problem = f"the rows for {quote(names[shared[0]])} differ in {table.label(c)}"
            advice = say("if they are two, give {}", plan.remedy(field, table.key(c)))
            yield doubt(plan, problem, advice)


def of_roles(plan: Plan, given: dict[str, object]) -> Iterator[Fault]:
    """Two series of choices, each filled in by its own rows, which name those who filled in the other."""
    table = plan.table
    firsts = [c for c, tier in zip(plan.columns, plan.tiers, strict=False) if tier == 1]
    if len(firsts) != 2 or "columns" in given:
        return
    rows = [table.data[table.codes(c) != 0] for c in firsts]
    if len(np.intersect1d(*rows)):
        return
    listed = [plan.sheet.likes(table.codes(c)) for c in firsts]
    for c in [*plan.names, *plan.free()[:50]]:
        own = [plan.sheet.likes(table.codes(c, some)) for some in rows]
        if all(10 * len(listed[i] & own[1 - i]) > 9 * len(listed[i]) > 0 for i in (0, 1)):
            series = " and ".join(map(table.label, firsts))
            yield doubt(plan, f"those who fill in {series} name each other, so it may hold both sides")
            return


def _round_column(plan: Plan, found: Submitted) -> int | None:
    """A column with a few values, such as a day, within each of which no name is repeated."""
    for c in plan.free()[:50]:
        cells = plan.sheet.column(c, found.r)
        is_few = len(set(cells)) ** 2 <= 2 * len(cells) and all(cells)
        if is_few and len(set(zip(found.names, cells, strict=True))) >= 0.95 * len(cells):
            return c
    return None


def _may_name(plan: Plan, c: int) -> bool:
    """Whether a column may hold the rest of a name: by its header, or as short texts beside the names."""
    header, cells = plan.table.headers[c], sample(plan, c)
    if vocabulary.name_part(header):
        return True
    is_beside = any(abs(c - other) == 1 for other in plan.names) and not vocabulary.is_aside(header)
    is_short = share(cells, lambda x: x[0].isupper() and x.count(" ") < 3 and not re.search(r"\d", x)) > 0.9
    return is_beside and is_short and len(set(cells)) > 0.6 * min(len(plan.table.data), SAMPLED)
