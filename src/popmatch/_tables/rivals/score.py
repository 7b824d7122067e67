"""How much a candidate's lists look like preferences. Each term is a share, and has a weight."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import combinations, pairwise

from ..._model.names import fold
from .. import vocabulary
from .blocks import option_in
from .candidate import Candidate, value_in
from .frames import counts_up

#: A clear winner has this score, and leads by this much.
CLEAR, LEAD = 7, 3
_LONGEST = 12
#: Names that look like the preferences beside them stand in the first few columns.
_NAMES_WITHIN = 3
_FAR_BEHIND = 9
#: The listings, rows and columns that are scored for one table. The likelier candidates come first.
_MOST_WORK = 800_000
_LEFTOVERS = re.compile(r"[;|>@\[\]{}]|,.*,|[0-9]:[0-9]{2}|^-[0-9]|^[0-9]*[.,][0-9]+$|^\W*$")


def _share(counts: Counter[str], test: Callable[[str], object]) -> float:
    return sum(times for x, times in counts.items() if test(x)) / counts.total() if counts else 0


def _mean(values: Iterable[float]) -> float:
    found = list(values)
    return sum(found) / len(found) if found else 0


def length(one: Candidate) -> float:
    """The logarithm of the lists' length."""
    mean = _mean(len(set(names)) for names in one.lists if names)
    if one.layout == "pairs":
        # They are no better for being read the other way round.
        mean = min(mean, one.listed.total() / len(one.listed))
    return math.log2(1 + min(_LONGEST, mean))


def named_twice(one: Candidate) -> float:
    """The listings that repeat a name in their list."""
    return 1 - sum(len(set(names)) for names in one.lists) / max(one.listed.total(), 1)


def known(one: Candidate) -> float:
    """The listings that name someone in the other side's tables. A grid may have those down its side."""
    return max(_share(one.listed, one.home.__contains__), _known_down(one))


def _known_down(one: Candidate) -> float:
    frame = one.frame
    if one.layout != "grid" or not frame.table.headed:
        return 0
    before = [c for c in frame.columns[:4] if c < one.columns[0] and len(frame.values(c)) == len(frame.rows)]
    # Small numbers agree with any table.
    names = (
        {fold(cell) for cell in frame.values(c) if not (cell.isdigit() and len(cell) < 3)} for c in before
    )
    return max(
        (len(down & home) / len(frame.rows) for down in names for home in frame.context.homes), default=0
    )


def empty_lists(one: Candidate) -> float:
    return _mean(not names for names in one.lists)


def all_alike(one: Candidate) -> float:
    """Lists of names that are all the same."""
    return len(one.lists) > 2 and len(set(map(tuple, one.lists))) == 1


def leftovers(one: Candidate) -> float:
    """The listings whose names still hold separators, or are times, addresses, fractions or answers."""
    # A grid's headers were never split, and may well be slots such as "Tue 9:00".
    weight = 0.3 if one.layout == "grid" else 1
    return weight * _share(one.listed, lambda name: name not in one.home and _is_leftover(name))


@lru_cache(maxsize=8192)
def _is_leftover(name: str) -> bool:
    return _LEFTOVERS.search(name) is not None or vocabulary.is_answer(name[:50])


def moving_names(one: Candidate) -> float:
    """The listings whose name is seen at several positions, from -0.75 if none is to 1 if all are."""
    positions: dict[str, set[int]] = {}
    for names in one.lists:
        for position, name in enumerate(names):
            positions.setdefault(name, set()).add(position)
    recurring = one.frame.recurring if len(one.columns) > 1 else ()
    if len(one.lists) < 3:
        return 0.5
    if max(map(len, one.lists)) < 2:
        return _share(one.listed, lambda name: one.listed[name] > 1) - 0.75
    return 1.75 * _share(one.listed, lambda x: len(positions[x]) > 1 or x in recurring) - 0.75


def split_phrases(one: Candidate) -> float:
    """The names that always have the same neighbour, as "Time" does if "Time Series" is cut in two."""
    if one.more.get("split", "none") == "none":
        return 0
    after: dict[str, set[str]] = {}
    before: dict[str, set[str]] = {}
    for names in (names for c in one.columns for names in one.names_in(c).values()):
        for i, name in enumerate(names):
            after.setdefault(name, set()).add(names[i + 1] if i + 1 < len(names) else "")
            before.setdefault(name, set()).add(names[i - 1] if i else "")

    def is_tied_to_one(name: str) -> bool:
        return one.listed[name] > 2 and any(len(x[name]) == 1 and "" not in x[name] for x in (after, before))

    return _share(one.listed, is_tied_to_one)


def wrong_order(one: Candidate) -> float:
    """Ticked boxes always stand in the order of the form, and a ranking seldom does."""
    if len(one.columns) > 1 or one.layout not in ("ranking", "ticked"):
        return 0
    steps = {step for names in one.lists for step in combinations(names[:20], 2)}
    varies = any((b, a) in steps for a, b in steps)
    if one.layout == "ticked":
        return 1 if varies else 0.1
    return 0 if varies or vocabulary.is_ordered(one.frame.headers[one.columns[0]]) else 0.2


def ranks_as_names(one: Candidate) -> float:
    """Rankings in numbers, under headers that all differ, are more likely about those headers."""
    stems = {one.frame.stems[c] for c in one.columns}
    is_named = len(stems) > 1 or stems.pop().endswith("[")
    return one.ranked if is_named and one.layout == "choices" and not one.counted else 0


def rankings(one: Candidate) -> float:
    """The lists whose numbers are a ranking, or at least differ, from 0.25 if none are to 1 if all are."""
    differing = _mean(
        (len(set(row)) - 1) / (min(len(row), _LONGEST * 2) - 1) for row in one.rows if len(row) > 1
    )
    if not one.columns:
        return 0
    is_scale = all(map(vocabulary.warmth, one.value_of))
    return 0.25 + 0.25 * min(differing, 1) + 0.5 * max(one.ranked, is_scale)


def not_numbers(one: Candidate) -> float:
    """The cells that are neither numbers nor points on a scale. A few words may be a scale in any tongue."""
    cells = Counter(cell for row in one.rows for cell in row)
    table = one.frame.table
    words = {x for x in cells if not (table.is_grid_cell(x) or vocabulary.is_nobody(x))}
    is_scale = len(words) < 6 and not any(map(table.knows, words)) and cells.total() > 2 * len(words)
    return _share(cells, words.__contains__) * (0.15 if is_scale else 1)


def _fit_as_names(one: Candidate) -> Callable[[int], float]:
    """The share of a column's cells whose names are in another column of the block, or are known."""
    held = {c: set().union(*one.names_in(c).values()) for c in one.columns}
    holders = Counter(name for some in held.values() for name in some)

    def fit(c: int) -> float:
        # Any small number is known where the places are numbered, so that counts only beside the block.
        is_near, names = one.columns[0] - 1 <= c <= one.columns[-1] + 1, one.names_in(c)

        def belongs(name: str) -> bool:
            is_known = name in one.home or (c in held and name in one.frame.recurring)
            return holders[name] > (c in held) or (is_known and (is_near or not name.isdigit()))

        return one.frame.share(c, lambda cell: all(map(belongs, names[cell])) and (c in held or names[cell]))

    return fit


def _fit_as_grid(one: Candidate) -> Callable[[int], float]:
    """Whether a column's header is known as the others' are; or else how many cells are on their scale."""
    frame = one.frame
    if frame.table.headed and 2 * len(one.home & set(one.across.values())) > len(one.columns):
        # Where the headers are its own side, the other's lists have them in several columns.
        names = one.home | frame.context.expected if _known_down(one) > 0.5 else one.home
        return lambda c: fold(option_in(frame.headers[c])) in names
    holders = Counter(cell for c in one.columns for cell in frame.values(c))
    tops = sorted(max((value_in(x) or 0 for x in frame.values(c)), default=0) for c in one.columns)
    highest = 1.5 * tops[len(tops) // 2] + 2

    def fit(c: int) -> float:
        def belongs(cell: str) -> bool:
            value = value_in(cell)
            return holders[cell] > (c in one.across) if value is None else value <= highest

        return frame.share(c, belongs)

    return fit


def ragged_edges(one: Candidate) -> float:
    """Unlike columns inside the block, and like ones outside it."""
    if one.layout == "pairs" or "columns" in one.frame.context.fixed:
        return 0
    frame, fit = one.frame, _fit_as_grid(one) if one.layout == "grid" else _fit_as_names(one)
    inside = [1 - fit(c) if frame.values(c) else 0.2 for c in one.columns] if len(one.columns) > 1 else [0]
    near = sorted(set(frame.columns) - set(one.columns), key=lambda c: abs(c - one.columns[0]))[:20]
    own = {frame.stems[c] for c in one.columns}

    def claim(c: int) -> float:
        """Less for a column that may hold the names, or belongs to another question."""
        if frame.stems[c] in own & frame.series:
            return 1
        if c < min(one.columns[0], _NAMES_WITHIN) and len(frame.values(c)) == len(frame.rows):
            return 0
        if vocabulary.is_not_a_choice(frame.headers[c]) or vocabulary.rule_hint(frame.headers[c]):
            return 0
        is_figures = frame.share(c, lambda cell: value_in(cell) is not None) > 0.5
        return 0.2 if frame.stems[c] in frame.series or (is_figures and own & frame.series) else 1

    return 0.3 * max(inside) + 0.4 * _mean(inside) + 0.4 * max((fit(c) * claim(c) for c in near), default=0)


def mixed_questions(one: Candidate) -> float:
    """A series of columns, together with others."""
    stems = Counter(one.frame.stems[c] for c in one.columns)
    is_mixed = len(stems) > 1 and any(times > 1 and stem for stem, times in stems.items())
    return is_mixed * (1 if one.layout != "grid" or any(stem.endswith("[") for stem in stems) else 0.1)


def counting_headers(one: Candidate) -> float:
    """Headers that count 1, 2, 3 are more often ranks than names."""
    return bool(one.counted) * (-1 / 3 if one.layout == "grid" else 1)


def english_headers(one: Candidate) -> float:
    headers = [one.frame.headers[c] for c in one.columns[:20]]
    if one.layout == "grid":
        return _mean(
            ("[" in x) - 2 * (vocabulary.is_description(x) or vocabulary.is_rank(x)) for x in headers
        )
    if one.layout == "pairs":
        return _mean(map(vocabulary.is_value, headers))
    is_for = [vocabulary.is_ranking(x) or bool(vocabulary.warmth(x)) for x in headers]
    return _mean(is_for) - any(vocabulary.is_aside(x) or vocabulary.is_not_a_choice(x) for x in headers)


def unnamed_places(one: Candidate) -> float:
    """A grid's columns with no header, which are numbered. That is worse if a row above could name them."""
    if one.layout != "grid":
        return 0
    table = one.frame.table
    has_row_above = table.headed or table.top > table.base.top
    return max(not one.frame.headers[c] for c in one.columns) * (4 if has_row_above else 1)


def wrong_owner(one: Candidate) -> float:
    """For pairs, signs that those who own the lists are the other side."""
    if one.partner is None:
        return 0
    own, partner = (vocabulary.party(one.frame.headers[c]) for c in (one.names[0], one.partner))
    side = int(one.frame.context.section != "left")
    if own is None and partner is None:
        # There are more applicants than places.
        return 0.5 * ((len(one.lists) < len(one.listed)) != side)
    return 0.5 * (own != side) + 0.5 * (partner != 1 - side)


def one_place(one: Candidate) -> float:
    """A grid with a single column, which leaves nothing to choose."""
    return one.layout == "grid" and len(one.columns) == 1


def scattered(one: Candidate) -> float:
    """For pairs, how much more the rows are grouped by the partner than by the list's owner."""
    if one.partner is None:
        return 0
    owner, partner = (
        _mean(a == b for a, b in pairwise(one.frame.cells(c))) for c in (one.names[0], one.partner)
    )
    return max(partner - owner, 0)


def not_about_pairs(one: Candidate) -> float:
    """For pairs, numbers that are only about the list's owner, or partners in one of a series of columns."""
    if one.partner is None:
        return 0
    is_constant = len(one.value_of) > 1 and all(len(set(row)) < 2 for row in one.rows)
    return is_constant + (one.frame.stems[one.partner] in one.frame.series)


def far_numbers(one: Candidate) -> float:
    """For pairs, numbers that do not stand beside the names, and names that are not side by side."""
    if one.partner is None:
        return 0
    columns = [one.names[0], one.partner, *one.columns]
    return 0.5 * (max(columns) - min(columns) >= len(columns)) + 0.5 * (columns != sorted(columns))


def turned(one: Candidate) -> float:
    """A table on its side. That is less rare if its first row only numbers the participants."""
    frame = one.frame
    if "turned" not in frame.shape or "turned" in frame.context.fixed:
        return 0
    return 0.3 if counts_up(frame.cells(0)) else 1


def odd_first_rows(one: Candidate) -> float:
    return one.frame.misfit


_TERMS: dict[Callable[[Candidate], float], float] = {
    length: 2,
    known: 7,
    counting_headers: 3,
    english_headers: 1.5,
    named_twice: -14,
    empty_lists: -8,
    mixed_questions: -3,
    leftovers: -6,
    turned: -3,
    odd_first_rows: -5,
}
_OF_NAMES = _TERMS | {moving_names: 4, split_phrases: -12, wrong_order: -3, ranks_as_names: -4, all_alike: -4}
_OF_NUMBERS = _TERMS | {
    rankings: 4,
    not_numbers: -20,
    unnamed_places: -1,
    far_numbers: -2,
    wrong_owner: -2,
    scattered: -2,
    one_place: -6,
    not_about_pairs: -6,
}


#: The term that is slow to work out. It never adds to a score.
_RAGGED = -15


def _bound(one: Candidate) -> float:
    """The score but for its slow term."""
    if not one.listed:
        return -math.inf
    terms = _OF_NUMBERS if one.has_numbers else _OF_NAMES
    return sum(weight * term(one) for term, weight in terms.items())


def score(one: Candidate) -> float:
    """The score of its lists, whoever owns them."""
    return _bound(one) + _RAGGED * ragged_edges(one) if one.listed else -math.inf


def best_scores(candidates: Iterable[Candidate], most: int) -> list[tuple[float, Candidate]]:
    """The `most` best candidates with their scores, best first. Those far behind are left out."""
    bounds, work = [], 0
    for one in candidates:
        bounds.append((_bound(one), one))
        work += one.listed.total() + len(one.frame.rows) + 5 * len(one.columns)
        if work > _MOST_WORK:
            break
    found: list[tuple[float, Candidate]] = []
    for bound, one in sorted(bounds, key=lambda x: -x[0])[: 3 * most]:
        if not one.listed or (found and bound < found[0][0] - _FAR_BEHIND):
            break
        found.append((bound + _RAGGED * ragged_edges(one), one))
        found.sort(key=lambda x: -x[0])
    return found[:most]
