"""`popmatch edges`"""

from pathlib import Path
from typing import Any

import click
import numpy as np

from .._api.market import Market, indexed_of, problem_of
from .._base.errors import InputError
from .._base.words import count
from .._formats.table_writer import Coded, Columns
from .._model.graph import SIDES
from .._questions.edges import Doubts, PopularEdges, edge_columns, edge_marks, popular_edges
from .._questions.lotteries import lottery_shares, share_columns
from . import options, results, terminal, usage
from .inputs import Source, market_options

_SAMPLE = (
    "This is a sample of tie-breaks, not popularity with ties: another lottery may make other pairs popular."
)


@usage.command("edges", "market.json -o pairs.csv")
@market_options
@options.any_pairing
@options.search_effort
@click.option("--undecided", is_flag=True, help="List the pairs that the search leaves undecided instead.")
@click.option(
    "--lotteries",
    type=click.IntRange(min=1),
    metavar="N",
    help="Give each pair's share of N seeded tie-breaks in which it is popular.",
)
@options.output("Write the pairs as .csv, .tsv, .json or .xlsx.")
@options.as_json
@options.strict
def command(
    source: Source,
    pairing: str,
    effort: float,
    undecided: bool,
    lotteries: int | None,
    output: Path | None,
    as_json: bool,
    strict: bool,
) -> None:
    """List every pair that is in some popular matching.

    With kept ties or groups this searches for up to about a minute, and may leave some pairs undecided.
    With capacities, the pairings partners and ordered hold every election, for small markets only.
    """
    if lotteries and undecided:
        raise InputError("--undecided lists the pairs of one search: leave out --lotteries")
    results.require_outputs(source.paths, output)
    market = source.load()
    facts: dict[str, Any] = {"pairing": pairing}
    as_document = as_json or (output is not None and output.suffix.lower() == ".json")
    table: Columns
    doubts: dict[str, Any] = {}
    if lotteries:
        headline, columns = _sampled(market, lotteries, pairing, effort)
        total, table = len(columns["left"]), columns
        facts |= {"lotteries": lotteries, "first_seed": market.seed, "note": _SAMPLE}
    else:
        edges = popular_edges(market, pairing, effort=effort)
        if edges.note:
            terminal.note(edges.note)
            facts["note"] = edges.note
        headline = _headline(edges)
        if as_document:
            doubts = {name: list(getattr(edges, name)) for name in Doubts._fields}
        total, columns = len(edges.pairs), edge_columns(edges, None if as_document else results.PAIRS_SHOWN)
        table = _coded(edges) if output and not as_document else columns

    document = None
    if as_document:
        document = {
            "edges": results.records(columns),
            "shortfall": problem_of(market).least_shortfall,
            **facts,
            **doubts,
        }
    if undecided:
        table = columns = _undecided_columns(edges)
        total = len(edges.undecided)
    results.write_columns(output, table, document, source.settings | facts, source.paths)
    if as_json:
        terminal.say_json(document)
    else:
        terminal.say(headline)
        results.say_pairing(market, pairing)
        if not output:
            results.say_rows({k: v for k, v in columns.items() if not k.endswith("_share")}, total)
    if strict and problem_of(market).least_shortfall:
        raise SystemExit(1)


def _headline(edges: PopularEdges) -> str:
    headline = (
        f"{len(edges.pairs):,} of {count(edges.market.pair_count, 'acceptable pair')} are in some popular "
        f"matching: {len(edges.minimal):,} in a minimal one, {len(edges.dominant):,} in a dominant one, "
        f"and {len(edges.certain):,} in every one (certain)."
    )
    if not edges.undecided:
        return headline
    never = edges.market.pair_count - len(edges.pairs) - len(edges.undecided)
    return f"At least {headline} In none: {never:,}. Undecided: {len(edges.undecided):,}."


def _undecided_columns(edges: PopularEdges) -> dict[str, list[Any]]:
    pairs = list(edges.undecided)
    columns = {side: [pair[s] for pair in pairs] for s, side in enumerate(SIDES)}
    columns["status"] = [
        "undecided; uncertified" if pair in edges.uncertified else "undecided" for pair in pairs
    ]
    return columns


def _coded(edges: PopularEdges) -> Columns:
    """The table, without a Python object for each cell."""
    pairs, marks = edge_marks(edges)
    names = {side: Coded(pairs.indexed.names[s], pairs.ids[s]) for s, side in enumerate(SIDES)}
    return names | {name: Coded([False, True], marked.astype(np.int32)) for name, marked in marks.items()}


def _sampled(market: Market, draws: int, pairing: str, effort: float) -> tuple[str, dict[str, list[Any]]]:
    """The headline and the table. Minimal and dominant hold in some draw, and certain in every draw."""
    terminal.note(_SAMPLE)
    if not indexed_of(market).tie_count:
        terminal.note("The lists have no ties, so every lottery gives the same answer.")
    elif market.ties != "lottery":
        terminal.note(f"--lotteries breaks the ties afresh, so --ties {market.ties} plays no part.")
    shares = lottery_shares(market, draws, pairing, effort=effort)
    if shares.undecided:
        terminal.note(
            f"The search left {count(len(shares.undecided), 'pair')} undecided in some draw, so their shares "
            "may be too low. A greater --effort may decide more."
        )
    columns = share_columns(shares)
    columns |= {name: [share > 0 for share in columns[f"{name}_share"]] for name in ("minimal", "dominant")}
    columns["certain"] = [share == 1 for share in columns["certain_share"]]
    headline = (
        f"Over {count(draws, 'lottery', 'lotteries')} (seeds {shares.seeds[0]} to {shares.seeds[-1]}), "
        f"{len(shares.popular):,} of {count(market.pair_count, 'acceptable pair')} are popular "
        f"at least once, and {columns['share'].count(1):,} every time."
    )
    return headline, columns
