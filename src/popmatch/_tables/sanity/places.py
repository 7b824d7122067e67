"""Doubts about what is listed: columns that may be choices or not, and places that are none."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from ..._base.messages import Remedy, say
from ..._base.words import count, listing, quote
from ..._model.graph import Ints, owners, tally, where
from ..._model.lists import Lists
from ..._model.names import fold
from .. import numbers, vocabulary
from ..apply.named import enclosure
from ..apply.plan import Plan
from ..apply.side import SideTable
from ..cells.sheet import Listed, folded, letters
from ..faults import Fault
from ..guess.marks import ranking_or_tie
from ..guess.pieces import pieces
from .signs import SAMPLED, doubt, sample, share, thinned


def of_short_header(plan: Plan) -> Iterator[Fault]:
    """A last column of numbers with no header, after a grid, suggests that each header is one too early."""
    table, last = plan.table, plan.table.width - 1
    if plan.layout != "grid" or table.headers[last] or not (table.headers[0] and table.headers[last - 1]):
        return
    is_corner = vocabulary.is_noun(table.headers[0]) or vocabulary.is_label(table.headers[0])
    if last not in plan.uses and not is_corner and share(sample(plan, last), numbers.number) > 0.5:
        advice = say("if the header lacks its first cell, give {}", plan.remedy("header", "short"))
        yield doubt(plan, f"{table.label(last)} is like the grid, but has no header", advice)


def of_columns(plan: Plan, others: SideTable) -> Iterator[Fault]:
    """A column that is not used, or is used as a choice, may be something else."""
    table = plan.table
    free = [c for c in plan.free() if c not in plan.ignored or plan.layout == "grid"]
    if plan.layout == "grid" and plan.is_flipped:
        for c in free:
            if not vocabulary.is_label(table.headers[c]) and share(sample(plan, c), numbers.number) > 0:
                yield doubt(plan, f"{table.label(c)} could be a participant or a description")
    if plan.layout == "grid" and (plan.is_flipped or others.is_inferred):
        for c in _off_the_scale(plan):
            problem = f"{table.label(c)} would be a participant, but its numbers are on another scale"
            yield doubt(plan, problem)
    if plan.layout == "choices":
        yield from _of_choices(plan, others, free)


def _of_choices(plan: Plan, others: SideTable, free: list[int]) -> Iterator[Fault]:
    table = plan.table
    for tier, times in Counter(plan.tiers).items():
        rivals = (
            [c for c, level in zip(plan.columns, plan.tiers, strict=True) if level == tier]
            if times > 1
            else []
        )
        if rivals and len(both := where(tally(table.cells(rivals).row, len(table.data)) > 1)):
            yield doubt(plan, f"two columns both give choice {tier}", (), table.data[both[0]], rivals[1])
    further = [c for c in free if _may_be_a_choice(plan, others, c)]
    if further and len(firsts := vocabulary.series(table.headers)) > 1:
        yield doubt(plan, f"{listing(list(map(quote, firsts)))} each start a series of choices")
    elif further:
        every = sorted([*plan.columns, *further])
        is_run = every[-1] - every[0] < len(every)
        titles = [f"{letters(every[0])}:{letters(every[-1])}"] if is_run else list(map(table.key, every))
        advice = (
            say("if so, give {}", plan.remedy("columns", titles))
            if plan.columns == sorted(plan.columns)
            else ""
        )
        yield doubt(plan, f"{listing(list(map(table.label, further)))} could hold a choice too", advice)


def _may_be_a_choice(plan: Plan, others: SideTable, c: int) -> bool:
    header, cells = plan.table.headers[c], sample(plan, c)
    if vocabulary.is_not_a_choice(header) or vocabulary.rule_hint(header):
        return False
    # Where places are numbered, any column of small numbers would pass for choices.
    if share(cells, numbers.number) > 0.5 and (
        vocabulary.is_description(header) or not vocabulary.is_ranking(header)
    ):
        return False
    known = share(cells, lambda cell: others.roster.find(cell) is not None)
    return known > (0.2 if others.is_inferred and vocabulary.is_ranking(header) else 0.5)


def of_ties(plan: Plan, lists: Lists, given: dict[str, object]) -> Iterator[Fault]:
    """Names that are split within the only column are one tie, unless they are a ranking."""
    if plan.layout not in ("choices", "lists") or len(plan.columns) != 1 or given.get("layout") == "choices":
        return
    if lists.choice is None or plan.fields.get("split", "none") == "none":
        return
    rows = [lists.listed[i:j].tolist() for i, j in pairwise(lists.start[:SAMPLED].tolist())]
    steps = {step for row in rows for step in combinations(row[:20], 2)}
    is_ordered = vocabulary.is_ordered(plan.table.headers[plan.columns[0]])
    is_complete = all(len(row) == len(set(lists.listed[:100_000].tolist())) for row in rows[:20])
    if is_ordered or (is_ordered is None and (is_complete or any((b, a) in steps for a, b in steps))):
        problem = f"the names in {plan.table.label(plan.columns[0])} may be in order"
        yield doubt(plan, problem, ranking_or_tie(plan.section))


def _off_the_scale(plan: Plan) -> Iterator[int]:
    """The columns at either end of a grid whose numbers all lie well above those of the others."""
    columns = plan.columns if len(plan.columns) < 60 else plan.columns[:30] + plan.columns[-30:]
    values = {c: set(map(numbers.rank_or_score, sample(plan, c))) for c in columns}
    found = {c: [x for x in some if x is not None] for c, some in values.items()}
    for c in sorted({*columns[:2], *columns[-2:]}) if len(columns) > 2 else ():
        rest = [max(some) for other, some in found.items() if other != c and some]
        if len(found[c]) > 2 and rest and min(found[c]) > max(*rest, len(plan.columns)):
            yield c


def of_places(
    side: SideTable, plan: Plan, names: list[str], lists: Lists, given: dict[str, object]
) -> Iterator[Fault]:
    """With no table of places, whatever is listed becomes one."""
    times = tally(lists.listed, len(names))
    listings, some = len(lists.listed), thinned(names)
    people = set(folded(side.roster.names))
    both = [
        name for name, like in zip(names, folded(names), strict=True) if like in people and not like.isdigit()
    ]
    # Where both sides draw on the same ids, many list their own.
    is_shared = (2 if len(both) < 3 else 3) * len(both) > len(names)
    if is_shared and 4 * _listing_themselves(side, names, lists) < listings / len(names):
        problem = f"the same names are on both sides ({listing(both, 3)}). One form may hold both sides, but "
        yield doubt(plan, problem + "people who rank each other, as roommates do, are not a two-sided market")
    elif plan.layout == "grid":
        if odd := [x for x in some if vocabulary.is_aside(x) and vocabulary.is_description(x)]:
            yield doubt(plan, f"its places include {listing([quote(x) for x in odd], 3)}")
    elif joined := "split" not in given and _several(plan, names, times, lists):
        yield doubt(
            plan,
            f"{quote(joined)} looks like several names",
            say("give {} if it is one", plan.remedy("split", "none")),
        )
    elif nobody := [name for name in names[:5000] if vocabulary.is_nobody(name) and not _all_answers(some)]:
        advice = [
            say("give {} if it stands for no choice", plan.remedy("empty", nobody[:3])),
            say("list it in {}", Remedy("right_quotas", "file")),
        ]
        yield doubt(plan, f"{quote(nobody[0])} would be a place", advice)
    elif listings >= 8 and len(names) >= 0.9 * listings and not _is_spread_thin(plan, some, given):
        yield doubt(plan, f"it would have {count(len(names), 'place')} for {count(listings, 'listing')}")
    elif odd := _unlike_places(plan, some):
        yield doubt(plan, f"its places would include {listing([quote(x) for x in odd], 3)}")
    elif side.repeated > 2 and side.repeated > 0.2 * listings:
        yield doubt(plan, f"{count(side.repeated, 'listing')} repeat an earlier one in their list")
    elif (
        not plan.table.headed
        and given.keys().isdisjoint(("header", "skip"))
        and _first_is_apart(lists, times)
    ):
        number = int(plan.sheet.numbers[plan.table.data[0]])
        advice = [
            say("give {} if it is a header", plan.remedy("skip", number)),
            say("give {} if not", plan.remedy("skip", number - 1)),
        ]
        yield doubt(plan, f"only its first row lists {quote(names[lists.listed[0]])}", advice)
    elif plan.layout == "lists" and "columns" not in given and (c := _odd_column(plan)) is not None:
        yield doubt(
            plan, f"{plan.table.label(c)} would be a choice, but shares no name with the other choices"
        )


def _listing_themselves(side: SideTable, names: list[str], lists: Lists) -> int:
    return int(np.count_nonzero(side.numbers(names)[lists.listed] == owners(lists.start)))


def _first_is_apart(lists: Lists, times: Ints) -> bool:
    """Whether the first list shares no place with another, although the others all share theirs."""
    end, is_shared = lists.start[1], times[lists.listed] > 1
    return (
        len(lists.names) > 3
        and 0 < end < len(is_shared)
        and not is_shared[:end].any()
        and is_shared[end:].mean() > 0.8
    )


def _is_spread_thin(plan: Plan, names: list[str], given: dict[str, object]) -> bool:
    """Whether the headers leave no doubt that these are choices, and each is short enough for one name."""
    if "columns" in given and len(plan.table.data) == 1:
        return True
    is_headed = all(vocabulary.choice_number(plan.table.headers[c]) for c in plan.columns)
    return (is_headed and len(plan.columns) > 1) or (
        plan.layout == "pairs" and share(names, lambda x: " " in x) < 0.5
    )


def _all_answers(names: list[str]) -> bool:
    return share(names, lambda name: vocabulary.is_answer(name) and len(name) > 1) > 0.5


def _several(plan: Plan, names: list[str], times: Ints, lists: Lists) -> str | None:
    """A place whose name seems to be a list of names."""
    if Listed in plan.sheet.kinds:
        return None
    likes, names = set(folded(names)), names[:5000]
    is_single = np.diff(lists.start).max(initial=0) <= 1
    parts = {name: [fold(x) for x in pieces(name)] for name in names if re.search(r"[,=>/&+]", name)}
    uses = Counter(part for some in parts.values() for part in set(some))
    for v, name in enumerate(names):
        some = parts.get(name, [])
        if (
            re.search("[;\t|]", name)
            or name.count("[") != name.count("]")
            or name.count("{") != name.count("}")
        ):
            return name
        if len(some) > 1 and (
            enclosure(name)
            or all(part in likes or uses[part] > 1 for part in some)
            * (len(some) > 2 or is_single or any(part in likes for part in some))
        ):
            return name
        is_prose = re.search(r",[^,]*(\band\b|&|\bor\b|\bund\b|\bet\b)[^,]*$", name)
        if (
            len(some) > 1
            and not is_prose
            and (any(x in likes for x in some[1:]) or (len(some) > 2 and times[v] < 3))
        ):
            return name
    # Whole rankings differ only in the order of their words.
    orders = Counter(tuple(sorted(words)) for name in names if len(words := re.findall(r"\w+", name)) > 1)
    if is_single and (shuffled := next((words for words, n in orders.items() if n > 1), None)):
        return next(name for name in names if tuple(sorted(re.findall(r"\w+", name))) == shuffled)
    return None


def _unlike_places(plan: Plan, names: list[str]) -> list[str]:
    """The places that are named like answers, ranks, scores, headers or a form's own columns."""
    if _all_answers(names) or share(names, vocabulary.is_rank) > 0.5:
        return names
    fractions = [
        name for name in names if (value := numbers.number(name)) is not None and (value < 0 or value % 1)
    ]
    if plan.layout == "lists" and (
        2 * len(fractions) > len(names) or any(x.startswith("-") for x in fractions)
    ):
        return fractions
    stamps = [name for name in names if vocabulary.is_stamp(name, to_the_second=True)]
    addresses = [name for name in names if "@" in name and " " not in name]
    return (
        stamps
        or addresses * (len(addresses) < len(names) and plan.layout == "lists")
        or [
            name
            for name in names
            if vocabulary.is_rank(name) or name.startswith('{"ImportId') or fold(name) == "timestamp"
        ]
        or [name for name in fractions if name.startswith("-")]
    )


def _odd_column(plan: Plan) -> int | None:
    """A column with values of its own, where the other columns share theirs."""
    cells = {c: sample(plan, c) for c in plan.columns[:12]}
    values = {c: set(folded(some)) for c, some in cells.items()}
    linked = {c for pair in combinations(values, 2) if values[pair[0]] & values[pair[1]] for c in pair}
    is_numeric = share([cell for c in linked for cell in cells[c]], numbers.number) > 0.5
    for c, some in cells.items():
        if linked and c not in linked and some and c < max(linked):
            rest = plan.table.cells([other for other in plan.columns if other != c]).code
            if 2 * len(values[c] & plan.sheet.likes(rest)) > len(values[c]):
                continue
            if len(some) > 4 and len(values[c]) > 1:
                return c
            if len(some) > 1 and (share(some, numbers.number) > 0.5) != is_numeric:
                return c
    return None
