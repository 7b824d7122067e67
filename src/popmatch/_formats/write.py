"""Results and markets to files, in the format of the extension."""

import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from .._api.market import Market, problem_of
from .._api.matching import Matching, solution_of
from .._base import progress
from .._base.errors import InputError
from .._base.files import PathName, as_path
from .._base.files import require_writable as require_writable
from .._base.files import write_bytes as write_bytes
from .._base.version import MATCHING_VERSION, __version__
from .._base.words import listing, show
from .._engine.restrictions.ranks_first import RanksFirst
from .._model.graph import SIDES
from .._model.names import name_texts
from .._tables.faults import Glimpse
from . import table_writer

TABLES = (".csv", ".tsv", ".json", ".xlsx")
MARKETS = (*TABLES, ".txt")

_NOTHING: Mapping[str, object] = MappingProxyType({})


def write(result: Matching | Market, path: PathName) -> None:
    """Write a matching or a market as .csv, .tsv, .json or .xlsx, or a market as sectioned .txt.

    `read_matching` and `read` give the same back, with names as text. Only sectioned text holds neither
    the rule for ties nor the submitted ranks, and warns where that matters.

    Args:
        result: The `Matching` or the `Market`.
        path: The file, which is replaced in one step. Its extension gives the format.

    Raises:
        InputError: If the file cannot be written, or its format cannot hold the names or the rules.
    """
    if isinstance(result, Matching):
        write_matching(result, as_path(path))
    elif isinstance(result, Market):
        write_market(result, as_path(path))
    else:
        raise InputError(f"expected a Matching or a Market, not {type(result).__name__}")


def write_market(
    market: Market, path: Path, summary: Mapping[str, object] = _NOTHING, inputs: Sequence[Path] = ()
) -> None:
    from . import json_market, market_table, saved_ranks, sectioned

    require_writable(path, MARKETS, inputs)
    indexed, lost = problem_of(market).indexed, problem_of(market).extras
    if path.suffix.lower() != ".txt":
        lost = [name for name in lost if name != RanksFirst.name]
    if lost and path.suffix.lower() != ".json":
        raise InputError(
            f"{show(path)}: this format cannot hold {listing(lost)}, and the market would be another "
            "without them: write .json, or save a recipe"
        )
    if path.suffix.lower() == ".txt":
        write_bytes(path, sectioned.render(market).encode(), inputs)
        _warn_of_foreign_names(market, path)
        if any(saved_ranks.of_side(indexed, s) is not None for s in (0, 1)):
            held = 'ties in brackets: read it with ties "keep"' if indexed.keeps_ties else "lists as solved"
            message = f"{show(path)} has the {held}. Only .json and tables keep the ranks as submitted."
            warnings.warn(message, stacklevel=3)
    elif path.suffix.lower() == ".json":
        write_table(path, {}, document=json_market.market_document(market), inputs=inputs)
    else:
        facts = {"ties": market.ties, "seed": market.seed, **summary}
        write_table(
            path, market_table.columns(market), document=None, summary=facts, inputs=inputs, title="market"
        )


def _warn_of_foreign_names(market: Market, path: Path) -> None:
    left, right = name_texts(problem_of(market).indexed)
    reasons = []
    if not re.fullmatch(r"[A-Za-z0-9_+]*", "".join([*left, *right])):
        odd = [name for name in (*left, *right) if re.search(r"[^A-Za-z0-9_+]", name)]
        reasons.append(f"names of only A-Z, a-z, 0-9, _ and +, unlike {listing(odd, 3)}")
    if shared := sorted(set(left).intersection(right)):
        reasons.append(f"no name on both sides, unlike {listing(shared, 3)}")
    if reasons:
        message = f"popmatch reads {show(path)}, but the C++ tools need {', and '.join(reasons)}."
        warnings.warn(message, stacklevel=4)


def write_matching(
    matching: Matching,
    path: Path,
    *,
    summary: Mapping[str, object] = _NOTHING,
    extra: Mapping[str, object] = _NOTHING,
    inputs: Sequence[Path] = (),
) -> None:
    """`summary` adds to a workbook's summary sheet, and `extra` to the JSON."""
    market = matching.market
    if path.suffix.lower() == ".json":
        write_table(path, {}, document=matching_document(matching) | dict(extra), inputs=inputs)
        return
    solution, figures = solution_of(matching), matching.figures()
    indexed = solution.indexed
    s, texts = indexed.applicants, name_texts(indexed)
    unplaced, late = solution.left_out(s), solution.roster_ids
    unseated = solution.seatless
    columns = {}
    for t, side in enumerate(SIDES):
        alone = [
            ids if t == u else np.full_like(ids, len(texts[t])) for u, ids in ((s, unplaced), (0, unseated))
        ]
        rows = np.concatenate([solution.ids[t], alone[0], late[t], alone[1]])
        columns[side] = table_writer.Coded([*texts[t], ""], rows)
    for t, side in enumerate(SIDES):
        ranks = np.pad(solution.listed_ranks(t), (0, len(rows) - len(matching)))
        columns[f"{side}_rank"] = table_writer.Coded([None, *range(1, int(ranks.max(initial=0)) + 1)], ranks)
    if len(indexed.rules.silent):
        apart = np.arange(len(rows)) >= len(matching) + len(unplaced)
        columns["roster"] = table_writer.Coded([None, "sent no list"], apart.astype(np.int32))
    # A glimpse shows a few people's lists, and this file is for passing on.
    notes = [note for note in market.notes if not isinstance(note, Glimpse)]
    facts = {
        "goal": matching.goal,
        "pairs": figures.pairs,
        f"placed on the {SIDES[s]}": figures.placed,
        f"unplaced on the {SIDES[s]}": len(figures.left_out),
        "shortfall": matching.shortfall,
        "pairing": "seats",
        "ties": market.ties,
        "seed": market.seed,
        **({"ranks": matching.ceiling} if matching.ceiling else {}),
        **({"closed": ", ".join(map(str, figures.closed))} if len(indexed.rules.may_close) else {}),
        **summary,
        **{f"note {number}": note for number, note in enumerate(notes[:100], 1)},
    }
    write_table(path, columns, document=None, summary=facts, inputs=inputs, title="matching")


def matching_document(matching: Matching) -> dict[str, Any]:
    """The matching as JSON values."""
    market, solution = matching.market, solution_of(matching)
    texts = name_texts(solution.indexed)
    return {
        "version": MATCHING_VERSION,
        "goal": matching.goal,
        "pairs": [
            [texts[0][a], texts[1][b]] for a, b in zip(*(ids.tolist() for ids in solution.ids), strict=True)
        ],
        "ranks": [list(both) for both in zip(*(solution.rank_cells(s) for s in (0, 1)), strict=True)],
        "unplaced": {side: list(map(str, matching.unplaced(side))) for side in SIDES},
        "shortfall": matching.shortfall,
        "pairing": "seats",
        "ties": market.ties,
        "seed": market.seed,
    } | _where_they_apply(matching)


def _where_they_apply(matching: Matching) -> dict[str, Any]:
    market, ceiling, indexed = matching.market, matching.ceiling, solution_of(matching).indexed
    found: dict[str, Any] = {"ranks_first": market.ranks_first} if market.ranks_first else {}
    if market.even:
        found["even"] = list(market.even)
    if ceiling is not None:
        found["ceiling"] = vars(ceiling) | {"pairs": ceiling.pairs, "gap": ceiling.gap}
    if len(indexed.rules.may_close):
        closed = solution_of(matching).indexed.named(1, solution_of(matching).closed)
        proved = matching.goal is not None and market.closures.proved_best
        found["closures"] = {"closed": list(map(str, closed)), "proved_best": proved}
    if market.promise is not None:
        from .._questions.changes import changes_document

        found["changes"] = changes_document(matching)
    if len(indexed.rules.silent):
        pairs = [[str(a), str(b)] for a, b in matching.roster_pairs]
        found["roster"] = {"names": list(map(str, market.roster)), "pairs": pairs}
    return found


def write_table(
    path: Path,
    columns: table_writer.Columns,
    *,
    document: object,
    summary: Mapping[str, object] = _NOTHING,
    inputs: Sequence[Path] = (),
    title: str = "result",
) -> None:
    """A .json file gets `document`, and the others the columns. A workbook also gets a summary sheet."""
    require_writable(path, TABLES, inputs)
    progress.report("writing")
    extension = path.suffix.lower()
    if extension == ".json":
        import json

        data = json.dumps(document).encode() + b"\n"
    elif extension == ".xlsx":
        facts = {"popmatch version": __version__, **summary}
        values = ["" if value is None else str(value)[:30_000] for value in facts.values()]
        data = table_writer.workbook({title: columns, "summary": {"item": list(facts), "value": values}})
    else:
        data = table_writer.delimited(columns, "," if extension == ".csv" else "\t")
    write_bytes(path, data, inputs)
