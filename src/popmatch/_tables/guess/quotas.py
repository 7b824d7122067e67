"""Tables with a row for each participant and no lists: quotas, or only names."""

from collections.abc import Iterator, Set

from ..._base.errors import InputError
from ..._base.messages import Remedy, say
from ..._base.words import listing, quote
from ..._model.names import fold
from .. import numbers, vocabulary
from ..cells.sheet import Sheet
from .hints import Hints
from .layout import MOST_TITLE_ROWS, Layout, union
from .name_columns import take_names
from .sample import Sample


def detect(sheet: Sheet, hints: Hints, partners: Set[str], *, has_default: bool) -> Layout:
    """The layout of such a table. With a default capacity, a column of numbers need not be one."""
    known, fixed = hints.expected, hints.fixed
    skip = hints.skip or 0
    if fixed.get("turned", hints.is_silent and _is_sideways(sheet, known)):
        skip = skip if hints.skip is not None else int(sheet.numbers[sheet.top]) - 1
        rest = {key: value for key, value in fixed.items() if key not in ("skip", "turned")} | {
            "turned": False
        }
        layout = detect(
            sheet.turned(skip), Hints(hints.section, rest, known), partners, has_default=has_default
        )
        layout.table.shape.pop("skip", None)
        layout.more |= {"turned": True} | ({"skip": skip} if skip else {})
        return layout
    if sheet.skipping(skip) == len(sheet.rows):
        raise sheet.no_rows()
    if hints.section != "roster":
        for layout in _with_quotas(sheet, hints, partners):
            return layout
    layout = _names_only(sheet, hints, partners)
    table = layout.table
    numeric = [c for c in table.free() if table.share([c], lambda cell: cell[0].isdigit()) > 0.5]
    numeric = [c for c in numeric if not vocabulary.is_identifier(table.headers[c])]
    if numeric and not has_default and hints.section != "roster" and "capacity_column" not in layout.facts:
        labels, usual = listing([table.label(c) for c in numeric]), hints.section.removesuffix("_quotas")
        problem = f"it has no columns headed capacity, minimum or critical, but numbers in {labels}"
        advice = [hints.remedy("capacity_column", table.key(c)) for c in numeric[:4]]
        advice.append(Remedy(usual, "capacity", 1))
        layout.ask("no-capacity", problem, advice, "capacity_column")
    return layout


def _is_sideways(sheet: Sheet, known: Set[str]) -> bool:
    """Whether the first row has the names, and each of the few below it one quota for all."""
    top, *below = sheet.rows[sheet.top : sheet.top + 6]
    if not 0 < len(below) < 5 or numbers.whole((below[0][1:] or [""])[0]) is None:
        return False
    names = [name for name in top[1:] if fold(name) in known and not vocabulary.is_description(name)]
    is_labelled = (
        vocabulary.quota_kind(below[0][0], of_places=True) is not None and fold(below[0][0]) not in known
    )
    is_plain = len(top) > 2 or not any(map(str.isdigit, top))
    return is_labelled or (
        is_plain and 2 * len(names) >= len(top) - 1 and len(below) == 1 and below[0][0].isdigit()
    )


def _with_quotas(sheet: Sheet, hints: Hints, partners: Set[str]) -> Iterator[Layout]:
    known, top = hints.expected, sheet.skipping(hints.skip or 0)
    named = [title for field, title in hints.fixed.items() if field.endswith("_column")]
    for r in range(top, len(sheet.rows))[: MOST_TITLE_ROWS if hints.skip is None else 1]:
        row = sheet.rows[r]
        if sum(map(bool, row)) < 2 and row[0] and hints.name != []:
            continue
        has_numbers = any(numbers.number(cell) is not None for cell in row) and not set(named) & set(row)
        if hints.header is False or (has_numbers and hints.header is None):
            # A header that was turned down is no title row.
            is_headed = r > top and list(map(bool, sheet.rows[r - 1])) == list(map(bool, row))
            if not is_headed and not named:
                yield from _two_columns(_table(sheet, r, False, hints, partners), hints)
            continue
        try:
            table = _table(sheet, r, hints.header or True, hints, partners)
        except InputError:
            continue
        if any(table.find(title) is None for title in named):
            continue
        names, facts = hints.names(table), hints.facts(table)
        is_priority = "priority" in hints.fixed and table.find(hints.fixed["priority"]) is not None
        if named and not set(map(fold, named)) & set(map(fold, row)) and fold(row[0]) in known:
            return
        if (facts.keys() & _QUOTAS or named or is_priority) and (names is not None or table.free()):
            yield Layout("quotas", table, take_names(table, known) if names is None else names, facts=facts)
        following = sheet.rows[r + 1] if r + 1 < len(sheet.rows) else []
        is_header = any(numbers.number(cell) is not None for cell in following) and fold(row[0]) not in known
        if is_header or vocabulary.is_label(row[0]):
            yield from _two_columns(table, hints)


_QUOTAS = {"capacity_column", "minimum_column", "critical_column", "group_capacity_column"}


def _table(sheet: Sheet, r: int, header: bool | str, hints: Hints, partners: Set[str]) -> Sample:
    return hints.prepare(Sample(sheet, r, header, union([partners, hints.expected]), hints.fixed))


def _two_columns(table: Sample, hints: Hints) -> Iterator[Layout]:
    """A name and a number can only be a capacity, unless the header says that it is something else."""
    if len(table.filled) != 2:
        return
    name, value = table.filled
    header = table.headers[value]
    is_other = (
        vocabulary.is_value(header) or vocabulary.is_particular(header) or vocabulary.quota_hint(header)
    )
    is_quota = (
        table.share([value], lambda x: numbers.number(x) is None and not vocabulary.is_unlimited(x)) <= 0.5
    )
    if is_quota and not is_other and value not in table.used and hints.names(table) in (None, (name,)):
        table.used.update(table.filled)
        yield Layout("quotas", table, (name,), facts={"capacity_column": value})


def _names_only(sheet: Sheet, hints: Hints, partners: Set[str]) -> Layout:
    known = hints.expected
    top = sheet.top if hints.skip is None else sheet.skipping(hints.skip)
    row = [cell for cell in sheet.rows[top] if cell]
    is_data = any(fold(cell) in known and not vocabulary.is_noun(cell) for cell in row)
    is_data |= any(numbers.number(cell) is not None for cell in row)
    named = [*(hints.name or ()), *(x for field, x in hints.fixed.items() if field.endswith("_column"))]
    is_header = bool(set(map(fold, named)) & set(map(fold, row)))
    is_header |= not is_data and any(vocabulary.is_noun(cell) or vocabulary.is_label(cell) for cell in row)
    table = _table(sheet, top, is_header if hints.header is None else hints.header, hints, partners)
    names = hints.names(table)
    with_facts = hints.facts(table) if hints.section != "roster" else {}
    layout = Layout("quotas", table, take_names(table, known) if names is None else names, facts=with_facts)
    if not (is_data or is_header) and hints.header is None and hints.skip is None:
        advice = [
            say("give {} if it is a header", hints.remedy("name", row[0])),
            say("give {} if not", hints.remedy("skip", 0)),
        ]
        if any(fold(word) in known for word in row[0].split()[:1]) and len(row) == 1:
            advice = [say("if spaces stand between its cells, give {}", hints.remedy("separator", "spaces"))]
        problem = f"{quote(row[0])} could be a header, or a name that nobody lists"
        layout.ask("which-header", problem, advice, "header", False)
    return layout
