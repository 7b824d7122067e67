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
from ..faults import Caution
from .signs import sample

_RULES = {
    "locked": "partners settled beforehand",
    "forbidden": "partners to avoid",
    "may_close": "places that may close",
}


def of_tables(applied: Applied) -> Iterator[str]:
    """Notes, of which the graver are Cautions."""
    for plan in applied.plans.values():
        yield from _unused_columns(plan, applied)
        yield from _several_tables(plan)
        if len(plan.columns) > 1 and plan.fields.get("columns") == plan.sheet.fields.get("columns", ()):
            yield Caution.of(
                "{}: every category counts as acceptable, down to {}. To keep fewer, give {}.",
                plan.sheet.source,
                plan.table.label(plan.columns[-1]),
                plan.remedy("columns"),
            )
    for side in applied.sides:
        yield from _shared_addresses(side)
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


def _unused_columns(plan: Plan, applied: Applied) -> Iterator[str]:
    """Columns that look like a rule, a quota or a further choice."""
    section = plan.section
    for c in plan.free()[:200]:
        header, start = plan.table.headers[c], f"{plan.sheet.source}: {plan.table.label(c)}"
        if (
            (c in plan.ignored and plan.layout != "grid")
            or section == "roster"
            or not plan.table.codes(c).any()
        ):
            continue
        kind, rule, cells = vocabulary.quota_hint(header), vocabulary.rule_hint(header), sample(plan, c)
        if rule or vocabulary.is_allotted(header):
            field = f"{rule or 'locked'}_column"
            advice = say("If it holds {}, name it with {}.", _RULES[rule or "locked"], plan.remedy(field))
            yield Caution.of("{} looks like a rule, but is not applied. {}", start, advice)
        elif "priority" in vocabulary.words(header) and not (
            applied.right_ranks or applied.priority is not None
        ):
            yield Caution.of(
                "{} is not applied. If places should go by it, name it with {}.",
                start,
                Remedy("left", "priority"),
            )
        elif vocabulary.is_condition(header):
            yield Caution.of(
                "{} looks like a rule, but is not applied. {} and {} rule out pairs.",
                start,
                Remedy("eligible", "file"),
                Remedy("forbidden", "pairs"),
            )
        elif vocabulary.is_leader(header) and section.startswith("right") and len(set(cells)) < len(cells):
            if not applied.groups:
                advice = say(
                    "If they have quotas of their own, give {} or {}.",
                    Remedy("groups", "file"),
                    Remedy("groups", "capacity"),
                )
                yield Caution.of(
                    "{} gives several places to one name, but no limit is applied to them. {}", start, advice
                )
        elif kind and f"{kind}_column" not in plan.facts:
            if any(map(numbers.yes_or_no if kind == "critical" else numbers.whole, cells)):
                yield say(
                    "{} is not read as a quota. To use it as one, name it with {}.",
                    start,
                    plan.remedy(f"{kind}_column"),
                )
        elif plan.layout == "choices" and vocabulary.choice_number(header) and cells:
            others = applied.sides[section == "left"].roster
            if 2 * sum(others.find(cell) is not None for cell in cells) > len(cells):
                yield Caution(f"{start} looks like a choice, but is not among those that are read.")


def _several_tables(plan: Plan) -> Iterator[str]:
    """What is read as one table may be two, side by side or one below the other."""
    table, source = plan.table, plan.sheet.source
    if (
        plan.layout in ("choices", "lists")
        and len(firsts := vocabulary.series(table.headers[c] for c in plan.columns)) > 1
    ):
        yield Caution.of(
            "{}: {} each start a series, but make one list. "
            "If each series is a market of its own, name only its columns with {}.",
            source,
            listing(list(map(quote, firsts))),
            plan.remedy("columns"),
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
        plan.table.label(c)
        for plan in plans
        for c in plan.free()[:200]
        if 2 * sum(bool(numbers.whole(cell)) for cell in sample(plan, c)) > len(sample(plan, c))
        and not vocabulary.is_particular(plan.table.headers[c])
    ]
    start = "No table gives capacities, so each place has one seat."
    if unused:
        yield say(
            "{} If {} holds them, name it with {}.",
            start,
            listing(unused),
            Remedy("right", "capacity_column"),
        )
    elif len(left.names) > 1.5 * len(right.names):
        yield say(
            "{} {} or {} gives them.", start, Remedy("right_quotas", "file"), Remedy("right", "capacity")
        )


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
                    yield f"{plan.sheet.source}: {names} share an e-mail address, but count apart."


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
                yield Caution.of(
                    "{} and {} count as two places. If one is a slip, mend it, or give it to {}.",
                    quote(other),
                    quote(name),
                    Remedy("right", "rename"),
                )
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
        yield Caution.of("{}. {}", problem, advice)
    elif len(silent):
        names = listing([right.names[v] for v in silent.tolist()], 4)
        yield Caution.of(
            "Some places that are asked for list nobody, and so take nobody: {}. {}", names, advice
        )
