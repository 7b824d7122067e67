"""`popmatch edges`"""

from pathlib import Path
from typing import Any

import click
import numpy as np

from .._api.market import Market, indexed_of, problem_of
from .._base.words import count
from .._formats.table_writer import Coded, Columns
from .._model.graph import SIDES
from .._questions.edges import PopularEdges, edge_columns, edge_marks, popular_edges
from .._questions.lotteries import lottery_shares, share_columns
from . import options, results, terminal, usage
from .inputs import Source, market_options

_SAMPLE = (
    "This is a sample of tie-breaks, not popularity with ties: another lottery may make other pairs popular."
)


@usage.command("edges", "market.json -o pairs.csv")
@market_options
@options.any_pairing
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
    source: Source, pairing: str, lotteries: int | None, output: Path | None, as_json: bool, strict: bool
) -> None:
    """List every pair that is in some popular matching.

    With capacities, the pairings partners and ordered use exhaustive search, for small markets only. So
    does a market with groups.
    """
    results.require_outputs(source.paths, output)
    market = source.load()
    facts: dict[str, Any] = {"pairing": pairing}
    as_document = as_json or (output is not None and output.suffix.lower() == ".json")
    table: Columns
    if lotteries:
        headline, columns = _sampled(market, lotteries, pairing)
        total, table = len(columns["left"]), columns
        facts |= {"lotteries": lotteries, "first_seed": market.seed, "note": _SAMPLE}
    else:
        edges = popular_edges(market, pairing)
        if edges.note:
            terminal.note(edges.note)
            facts["note"] = edges.note
        total, columns = len(edges.pairs), edge_columns(edges, None if as_document else results.PAIRS_SHOWN)
        table = _coded(edges) if output and not as_document else columns
        headline = (
            f"{total:,} of {count(market.pair_count, 'acceptable pair')} are in some popular matching: "
            f"{len(edges.minimal):,} in a minimal one, {len(edges.dominant):,} in a dominant one, "
            f"and {len(edges.certain):,} in every one (certain)."
        )

    document = None
    if as_document:
        document = {
            "edges": results.records(columns),
            "shortfall": problem_of(market).least_shortfall,
            **facts,
        }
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


def _coded(edges: PopularEdges) -> Columns:
    """The table, without a Python object for each cell."""
    pairs, marks = edge_marks(edges)
    names = {side: Coded(pairs.indexed.names[s], pairs.ids[s]) for s, side in enumerate(SIDES)}
    return names | {name: Coded([False, True], marked.astype(np.int32)) for name, marked in marks.items()}


def _sampled(market: Market, draws: int, pairing: str) -> tuple[str, dict[str, list[Any]]]:
    """The headline and the table. Minimal and dominant hold in some draw, and certain in every draw."""
    terminal.note(_SAMPLE)
    if not indexed_of(market).tie_count:
        terminal.note("The lists have no ties, so every lottery gives the same answer.")
    elif market.ties != "lottery":
        terminal.note(f"--lotteries breaks the ties afresh, so --ties {market.ties} plays no part.")
    shares = lottery_shares(market, draws, pairing)
    columns = share_columns(shares)
    columns |= {name: [share > 0 for share in columns[f"{name}_share"]] for name in ("minimal", "dominant")}
    columns["certain"] = [share == 1 for share in columns["certain_share"]]
    headline = (
        f"Over {count(draws, 'lottery', 'lotteries')} (seeds {shares.seeds[0]} to {shares.seeds[-1]}), "
        f"{len(shares.popular):,} of {count(market.pair_count, 'acceptable pair')} are popular "
        f"at least once, and {columns['share'].count(1):,} every time."
    )
    return headline, columns
