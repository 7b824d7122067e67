"""The layouts that each block of columns may have, and the best of them all."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations
from typing import Any

from .. import numbers, vocabulary
from ..cells.sheet import Sheet
from ..guess.marks import BETWEEN_CHOICES, brackets
from .blocks import Block, blocks
from .candidate import Candidate
from .frames import Context, Frame, frames
from .owners import merit, owners
from .score import best_scores

#: A candidate's fields, with its score.
Rival = tuple[float, dict[str, Any]]

_KEPT = 12
#: What it costs to be only a variation of a better candidate, so that the offers differ.
_VARIATION = 1
_MOST_COLUMNS_OF_PAIRS, _NARROW, _VALUES_TRIED = 16, 6, 4


def rivals(sheet: Sheet, context: Context) -> list[Rival]:
    """The best ways to read the sheet, best first."""
    return best_of(frames(sheet, context))


def best_of(some: list[Frame], test: Callable[[Candidate], bool] = bool) -> list[Rival]:
    """The best ways to read these frames that pass the test, best first."""
    every = (one for frame in some for one in _candidates(frame) if _is_allowed(one) and test(one))

    named: list[tuple[float, Candidate]] = []
    for points, one in best_scores(every, 3 * _KEPT):
        choices = [(merit(one, one.names), one.names)] if one.layout == "pairs" else owners(one)
        for rank, (naming, columns) in enumerate(choices[:2]):
            named.append((points + naming - rank * _VARIATION, replace(one, names=columns)))
    found: list[Rival] = []
    alike: Counter[tuple[str, bool]] = Counter()
    for points, one in sorted(named, key=lambda x: -x[0]):
        kind = one.layout, "turned" in one.frame.shape
        found.append((points - _VARIATION * min(alike[kind], 2), one.fields()))
        alike[kind] += 1
    return sorted(found, key=lambda x: -x[0])[:_KEPT]


def _is_allowed(one: Candidate) -> bool:
    """Whether it is of the layout that the user has given, if any."""
    alike = {
        "lists": "choices",
        "columns": "choices",
        "ticked": "choices" if len(one.columns) > 1 else "ticked",
    }
    given = one.frame.context.fixed.get("layout", one.layout)
    return bool(alike.get(given, given) == one.layout)


def _candidates(frame: Frame) -> Iterator[Candidate]:
    for block in blocks(frame):
        yield from _as_names(frame, block)
        if len(block) > 1 and "turned" not in frame.shape:
            yield Candidate(frame, "grid", block)
    yield from _as_pairs(frame)


def _as_names(frame: Frame, block: Block) -> Iterator[Candidate]:
    """The block as choices, or as whole lists in one cell, under each separator and placeholder."""
    plain = Candidate(frame, "choices", block)
    if plain.counted and "columns" not in frame.context.fixed:
        block = tuple(c for _, c in sorted(zip(plain.counted, block, strict=True)))
    cells = list({cell: None for c in block for cell in frame.values(c)})
    for marks in _splits(frame, cells, is_alone=len(block) == 1):
        layouts = ("ranking", "ticked") if len(block) == 1 and marks != {"split": "none"} else ("choices",)
        for empty in _placeholders(frame, block, cells):
            yield from (Candidate(frame, layout, block, marks | empty) for layout in layouts)


def _splits(frame: Frame, cells: list[str], *, is_alone: bool) -> Iterator[dict[str, Any]]:
    """The fields that may take these cells apart, or leave them whole."""
    cells = [cell for cell in cells if not frame.table.knows(cell)]
    if "split" in frame.context.fixed:
        yield brackets(cells, frame.context.fixed["split"])
        return
    yield {"split": "none"}
    text = "".join(cells)
    for mark in (*BETWEEN_CHOICES, *(("/", "-", " ") if is_alone else ())):
        if mark in text:
            yield brackets(cells, "spaces" if mark == " " else mark)
    if is_alone and cells and all(re.fullmatch(r"(\{[^{}]*\}\s*)+", cell) for cell in cells):
        yield {"split": "none", "tied": "{}"}


def _placeholders(frame: Frame, block: Block, cells: list[str]) -> Iterator[dict[str, Any]]:
    """The cells that plainly stand for no choice; and then also one with which lists are filled up."""
    unknown = [cell for cell in cells if not frame.table.knows(cell)]
    plain = [x for x in unknown if vocabulary.is_nobody(x) or (numbers.number(x) or 0) < 0][:3]
    yield {"empty": plain} if plain else {}
    if len(block) > 1:
        ends = zip(frame.cells(block[-2]), frame.cells(block[-1]), strict=True)
        doubled = Counter(last for before, last in ends if last and last == before)
        for filler, _ in doubled.most_common(1):
            if filler not in plain and filler not in frame.values(block[0]):
                yield {"empty": [*plain, filler]}


def _as_pairs(frame: Frame) -> Iterator[Candidate]:
    """Two columns that repeat, but not together, with any column of numbers or with none."""
    fixed, table = frame.context.fixed, frame.table
    columns = [c for c in frame.columns[:_MOST_COLUMNS_OF_PAIRS] if frame.values(c)]
    ends = [c for c in columns if len(frame.values(c)) > 1 and frame.variety(c) < 0.8 and all(frame.cells(c))]
    values = [c for c in columns if frame.share(c, table.is_grid_cell) > 0.5 or len(frame.values(c)) < 6]
    if "columns" in fixed:
        values = [c for c in map(table.find, map(str, fixed["columns"])) if c is not None]
    named = table.find(fixed["name"][0]) if fixed.get("name") else None
    for owner, partner in permutations(ends, 2):
        if named in (None, owner) and _may_be_pairs(frame, owner, partner):
            nearest = sorted(set(values) - {owner, partner}, key=lambda c: abs(c - max(owner, partner)))
            yield from (
                Candidate(frame, "pairs", (c,), {}, partner, (owner,)) for c in nearest[:_VALUES_TRIED]
            )
            if "columns" not in fixed:
                yield Candidate(frame, "pairs", (), {"order": "rows"}, partner, (owner,))


def _may_be_pairs(frame: Frame, owner: int, partner: int) -> bool:
    # Both sides may be numbered from 1, but in a wide table columns that share their values are choices.
    shared = frame.values(owner).keys() & frame.values(partner).keys()
    if len(frame.columns) > _NARROW and 3 * len(shared) > len(frame.values(partner)):
        return False
    return len(set(zip(frame.cells(owner), frame.cells(partner), strict=True))) >= 0.9 * len(frame.rows)
