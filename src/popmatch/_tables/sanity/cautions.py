"""What may be wrong with a market that can be read, whether by a guess or by a recipe."""

import re
from collections.abc import Iterator

import numpy as np

from ..._api.market import Market
from ..._base.messages import Remedy, say
from ..._base.words import count, listing, quote
from ..._model.graph import tally, where
from ..._model.names import fold
from .. import numbers, vocabulary
from ..apply.market import Applied
from ..apply.plan import Plan
from ..apply.side import SideTable
from ..cells.sheet import folded
from ..faults import Caution, Routine
from .signs import sample
from .supervisors import of_supervisors
from .unused import of_unused_columns


def of_tables(applied: Applied) -> Iterator[str]:
    """Notes, of which the graver are Cautions."""
    for plan in applied.plans.values():
        yield from of_unused_columns(plan, applied)
        yield from _several_tables(plan)
        yield from _utilities(plan)
        if len(plan.columns) > 1 and plan.fields.get("columns") == plan.sheet.fields.get("columns", ()):
            last = plan.table.label(plan.columns[-1])
            fewer = plan.remedy("columns", plan.fields["columns"][:-1])
            problem = f"{plan.sheet.source}: every category counts as acceptable, down to {last}."
            yield Caution.advising(problem, say("To leave that out, give {}.", fewer))
    for plan, _, problem in of_supervisors(applied):
        yield Caution(f"{plan.sheet.source}: {problem}.")
    for side in applied.sides:
        yield from _shared_addresses(side)
    yield from _short_lists(applied)
    if applied.sides[1].is_inferred:
        yield from _slips(applied.sides[1].roster.names)
    elif applied.whole is None:
        yield from _missing_capacity(applied)
        left, right = (side.roster.names for side in applied.sides)
        both = [like for like in set(folded(right)).intersection(folded(left)) if not like.isdigit()]
        if 2 * len(both) > max(min(len(left), len(right)), 2):
            yield Caution(
                f"{count(len(both), 'name')} are on both sides, and count as different participants there. "
                "People who rank each other, as roommates do, are not a two-sided market."
            )


def _short_lists(applied: Applied) -> Iterator[str]:
    """A few lists that are much shorter than the rest gain by it, where as many as possible are placed."""
    assert applied.lists is not None
    left = applied.lists[0]
    lengths = np.diff(left.start)
    if applied.sides[0].plan is None or "unlisted" in applied.sides[0].fields or not lengths.any():
        return
    usual = int(np.median(lengths[lengths > 0]))
    short = where((lengths > 0) & (3 * lengths <= usual))
    if len(short):
        names = listing([left.names[v] for v in short[:4].tolist()] + short[4:].tolist(), 4)
        yield Caution(
            f"{count(len(short), 'list is', 'lists are')} much shorter than the usual {usual:,}: {names}. "
            "An allocation that places as many as it can favours short lists, so check them."
        )


def _utilities(plan: Plan) -> Iterator[str]:
    """Scores that may be meant to be added up, by their header or because each list shares out one budget."""
    if not plan.has_numbers or not plan.columns or plan.section == "eligible":
        return
    table = plan.table
    titles = plan.fields.get("question") or [table.headers[plan.name_column or 0]]
    if plan.layout == "pairs":
        titles = [table.headers[plan.columns[0]]]
    if any(map(vocabulary.is_utility, titles)) or _is_budget(plan):
        yield Caution(
            f"{plan.sheet.source}: its numbers look like values to be added up, but only their order "
            "within each list counts. The allocation need not have the best total."
        )


def _is_budget(plan: Plan) -> bool:
    """Whether the rows of a grid have different scores with one sum."""
    if plan.layout != "grid" or plan.fields.get("cells") != "scores" or len(plan.columns) > 200:
        return False
    columns = (plan.table.names([c], plan.table.data[:20]) for c in plan.columns)
    rows = {tuple(sorted(numbers.number(x) or 0 for x in row)) for row in zip(*columns, strict=True)}
    return len(rows) > 2 and len({round(sum(row), 6) for row in rows}) == 1


def _several_tables(plan: Plan) -> Iterator[str]:
    """What is read as one table may be two, side by side or one below the other."""
    table, source = plan.table, plan.sheet.source
    if (
        plan.layout in ("choices", "lists")
        and len(firsts := vocabulary.series(table.headers[c] for c in plan.columns)) > 1
    ):
        yield Caution(
            f"{source}: {listing(list(map(quote, firsts)))} each start a series, but make one list."
        )
    if plan.layout and not table.headed and plan.fields.keys().isdisjoint(("only", "without")):
        rows = plan.sheet.numbers[table.data]
        if len(gaps := where(np.diff(rows) > 2)) == 1:
            yield Caution(
                f"{source}: the rows after the gap, from row {rows[gaps[0] + 1]}, are read as the same side. "
                "If they are the other side, give each its rows with skip and last_row in a recipe."
            )


def _missing_capacity(applied: Applied) -> Iterator[str]:
    """A note if none of the places' tables has a capacity, although one seat each looks wrong."""
    assert applied.lists is not None
    left, right = applied.lists
    plans = [applied.plans[section] for section in ("right", "right_quotas") if section in applied.plans]
    is_given = "capacity" in applied.sides[1].fields or any("capacity_column" in plan.facts for plan in plans)
    if is_given or right.capacity.max(initial=0) != 1:
        return
    unused = [
        (plan, c)
        for plan in plans
        for c in plan.free()[:200]
        if 2 * sum(bool(numbers.whole(cell)) for cell in sample(plan, c)) > len(sample(plan, c))
        and not vocabulary.is_particular(plan.table.headers[c])
    ]
    start = "No table gives capacities, so each place has one seat."
    if unused:
        ways = (
            say("If {} holds them, give {}.", x.table.label(c), x.remedy("capacity_column", x.table.key(c)))
            for x, c in unused[:2]
        )
        yield Caution.advising(start, *ways)
    elif len(left.names) > 1.5 * len(right.names):
        yield Caution.advising(start, say("A column of {} gives them.", Remedy("right_quotas", "file")))


def _shared_addresses(side: SideTable) -> Iterator[str]:
    """A note for different names that come with one e-mail address."""
    if (plan := side.plan) is None or side.submitted is None or plan.is_flipped:
        return
    for c in plan.free()[:200]:
        if vocabulary.is_address(plan.table.headers[c]):
            counted = where(side.owner >= 0)
            users: dict[str, list[int]] = {}
            addresses = folded(plan.sheet.column(c, side.submitted.r[counted]))
            for v, address in zip(side.owner[counted].tolist(), addresses, strict=True):
                users.setdefault(address, []).append(v)
            for address, some in users.items():
                if len(some) > 1 and "@" in address:
                    names = listing([quote(side.roster.names[v]) for v in some])
                    yield Routine.on(
                        "addresses", f"{plan.sheet.source}: {names} share an e-mail address, but count apart."
                    )


def _slips(names: list[str]) -> Iterator[str]:
    """Places whose names differ in punctuation, or by one letter of a long word."""
    seen: dict[str, str] = {}
    for name in names[:5000]:
        words = [fold(word) for word in re.findall(r"[\w+#]+", name)]
        plain = "".join(words) if not any(map(str.isdigit, name)) else " ".join(words)
        keys = [plain] + [
            "".join([*words[:i], word[:j] + word[j + 1 :], *words[i + 1 :]])
            for i, word in enumerate(words[:8])
            if 5 < len(word) < 30 and word.isalpha()
            for j in range(1, len(word))
        ]
        if other := next((seen[key] for key in keys if key and key in seen), None):
            if not _differ_at_the_end(name, other):
                advice = say(
                    "If one is a slip, mend it, or give {}.", Remedy("right", "rename", {name: other})
                )
                yield Caution.advising(f"{quote(other)} and {quote(name)} count as two places.", advice)
        else:
            seen |= dict.fromkeys(keys, name)


def _differ_at_the_end(a: str, b: str) -> bool:
    """As "ProjectA" and "ProjectB" do."""
    return a[:-1] == b[:-1] and a[-1].isalnum() and b[-1].isalnum()


def of_market(applied: Applied, market: Market) -> Iterator[str]:
    """Whether the places' blanks have taken away much of what was asked for."""
    assert applied.lists is not None
    left, right = applied.lists
    if (
        "right" not in applied.plans
        or "unlisted" in applied.sides[1].fields
        or applied.sides[0].fields.get("withdrawn")
    ):
        return
    advice = say("If blanks there mean indifference, give {}.", Remedy("right", "unlisted", "last"))
    silent = where((np.diff(right.start) == 0) & (tally(left.listed, len(right.names)) > 0))
    if any(group.prefers for group in applied.groups.values()):
        return
    if 2 * (market.pair_count + len(applied.forbidden)) < len(left.listed):
        dropped = len(left.listed) - market.pair_count
        problem = f"{dropped:,} of the left's {len(left.listed):,} listings are not returned by the right"
        yield Caution.advising(f"{problem}.", advice)
    elif len(silent):
        names = listing([right.names[v] for v in silent.tolist()], 4)
        yield Caution.advising(
            f"Some places that are asked for list nobody, and so take nobody: {names}.", advice
        )
