"""The layout with one pair in each row."""

import re

from ..._model.names import fold
from .. import vocabulary
from .hints import Hints
from .layout import BRACKETED, Layout
from .sample import Sample

_WIDEST = 200


def pairs(table: Sample, hints: Hints) -> Layout | None:
    """Two columns of names, and one of ranks or scores."""
    if hints.kind is None and len(table.filled) > _WIDEST:
        return None
    values = _value_columns(table, hints)
    ends = [c for c in table.free() if c not in values and _may_name(table.headers[c])]
    if not (values or hints.kind) or len(ends) < 2:
        return None
    owner, partner = _ends_of_pairs(table, hints, ends)
    if hints.header is None and _is_headed_by_data(table, [owner, partner, *values[:1]]):
        return None
    if hints.kind is None and not _are_pairs(table, ends, owner, partner, values[0]):
        return None
    values = _own_values(table, hints, values)
    table.used.update((owner, partner, *values))
    partners = table.select(hints.fixed.get("partner", ()), "partner") or [partner]
    layout = Layout("pairs", table, hints.names(table) or (owner,), dict.fromkeys(values, 1), tuple(partners))
    layout.caption, layout.facts = table.headers[values[0]] if values else "", hints.facts(table)
    if not values and "order" not in hints.fixed:
        advice = [hints.remedy("order", "rows"), hints.remedy("order", "tied")]
        layout.ask("which-order", "its pairs have no rank or score", advice, "order", "rows")
    return layout


def _value_columns(table: Sample, hints: Hints) -> list[int]:
    """The columns that may hold the rank or score of each pair, by the first sign that finds any."""
    candidates = [c for c in hints.candidates(table) if not BRACKETED.fullmatch(table.headers[c])]
    numeric = [c for c in candidates if _is_numeric(table, c)]
    titled = [c for c in candidates if vocabulary.is_value(table.headers[c])]
    if found := [c for c in numeric if c in titled]:
        return found
    with_ranked_words = [c for c in numeric if table.share([c], lambda x: fold(x) in table.words)]
    if table.headed and (found := with_ranked_words or _scales(table, candidates if table.words else titled)):
        return found
    if numeric and (hints.kind or not table.headed) and "order" not in hints.fixed:
        return (with_ranked_words or numeric)[-1:]
    if candidates and hints.kind and hints.titles:
        return candidates[-1:]
    return _other_words(table, titled)


def _is_numeric(table: Sample, c: int) -> bool:
    return table.share([c], table.is_number) > 0.5


def _scales(table: Sample, columns: list[int]) -> list[int]:
    """Those with words such as "yes" and "maybe", for which the user then gives ranks."""
    return [c for c in columns if not _is_numeric(table, c) and table.share([c], table.is_grid_cell) > 0.8]


def _other_words(table: Sample, titled: list[int]) -> list[int]:
    """Beside two plain columns of names, a third that names nobody. Its words are then refused as such."""
    if len(table.filled) != 3 or sum(map(vocabulary.is_label, table.headers)) != 2 or not table.known:
        return []
    return [c for c in titled if table.sample(c) and not table.share([c], table.names_someone)]


def _may_name(header: str) -> bool:
    is_aside = vocabulary.is_aside(header) and not vocabulary.name_likeness(header)
    return not (is_aside or vocabulary.quota_kind(header))


def _is_headed_by_data(table: Sample, columns: list[int]) -> bool:
    """Whether several headers recur in their own columns."""
    return sum(fold(table.headers[c]) in table.likes((c,)) for c in columns) > 1


def _are_pairs(table: Sample, ends: list[int], owner: int, partner: int, value: int) -> bool:
    """Beside a grade, a second column of text is more often a ranking, or one column of a grid."""
    if any(table.is_someone(table.headers[c]) for c in ends):
        return False
    if table.share([partner], lambda x: not table.knows(x) and re.search("[;>]", x)) > 0.5:
        return False
    titles = table.headers[owner], table.headers[partner]
    if all(map(vocabulary.is_label, titles)) and 1 in map(vocabulary.party, titles):
        return True
    is_any_number = _is_numeric(table, partner) and len(ends) > 2 and not all(map(vocabulary.plural, titles))
    if is_any_number:
        return False
    if not _is_numeric(table, value) and len(table.filled) > 3:
        return len(table.different((owner,))) < len(table.data)
    return any(len(table.different((c,))) < (table.codes(c) != 0).sum() for c in (owner, partner))


def _own_values(table: Sample, hints: Hints, values: list[int]) -> list[int]:
    """Of "student rank" and "project rank", the one of this side."""
    if len(values) < 2:
        return values
    own = [c for c in values if vocabulary.party(table.headers[c]) == int(hints.section != "left")]
    if len(own) != 1:
        raise hints.which(table, [table.label(c) for c in values])
    return own


def _ends_of_pairs(table: Sample, hints: Hints, ends: list[int]) -> tuple[int, int]:
    def suits(c: int) -> tuple[bool, int]:
        likeness = vocabulary.name_likeness(table.headers[c])
        # Small numbers, such as a year, agree with any table of quotas.
        is_idle = bool(table.headers[c]) and not likeness and table.share([c], table.is_number) > 0.5
        return table.share([c], table.knows) > 0.5 and not is_idle, likeness

    named = [c for c in hints.candidates(table) if c in ends and hints.titles]
    ranked = named + sorted((c for c in ends if c not in named), key=suits, reverse=True)
    first = table.require(hints.name[0], "name", hints.section) if hints.name else ranked[0]
    if partner := hints.fixed.get("partner"):
        second = table.require(partner[0], "partner")
        return (first if first != second else ranked[1]), second
    # Of "student id" and "student name", only one is an end of the pair.
    taken = vocabulary.party(table.headers[first])
    rest = [c for c in ranked if c != first]
    noun = vocabulary.plural(table.headers[first])
    rest.sort(key=lambda c: noun is not None and vocabulary.plural(table.headers[c]) == noun)
    second = next((c for c in rest if taken is None or vocabulary.party(table.headers[c]) != taken), rest[0])
    return (first, second) if hints.name or first < second else (second, first)
