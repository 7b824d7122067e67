"""`popmatch explain`"""

from collections.abc import Hashable
from dataclasses import asdict
from pathlib import Path

import click

from .._api.market import Market, indexed_of
from .._base.errors import InputError
from .._base.words import listing, quote
from .._engine.figures import lists_judged
from .._model.graph import SIDES
from .._model.names import find_name
from .._questions.explain import explain, option_columns
from . import options, results, terminal, usage
from .inputs import Source, load_matching, market_options


@usage.command("explain", "market.json --name Farah")
@market_options
@click.option("--name", required=True, help="The participant.")
@click.option("--side", type=click.Choice(SIDES), help="Their side, if both sides use the name.")
@click.option(
    "--matching",
    "matching_path",
    type=options.FILE,
    help="The matching to explain, instead of solving for one.",
)
@options.goal
@options.propose
@options.best
@options.effort
@options.output("Write their whole list as .csv, .tsv, .json or .xlsx.")
@options.as_json
def command(
    source: Source,
    name: str,
    side: str | None,
    matching_path: Path | None,
    goal: str,
    propose: str,
    best: str | None,
    effort: float | None,
    output: Path | None,
    as_json: bool,
) -> None:
    """Tell one participant what they got, and why not what they ranked higher."""
    inputs = [*source.paths, *filter(None, [matching_path])]
    results.require_outputs(inputs, output)
    market = source.load()
    who, side = _participant(market, name, side)
    if matching_path:
        matching = load_matching(matching_path, market)
    else:
        matching = results.solved(market, results.run_of(goal, propose, best, effort, market))
    explanation = explain(market, who, side, matching, effort=1 if effort is None else effort)
    document = asdict(explanation) | {"pairing": "seats"}
    summary = source.settings | {"name": who, "summary": " ".join(explanation.summary), "pairing": "seats"}
    results.write_columns(output, option_columns(explanation), document, summary, inputs)
    if as_json:
        terminal.say_json(document)
    else:
        terminal.say(str(explanation))
        results.say_pairing(market, "seats")
    if matching_path and indexed_of(market).breaks_ties:
        terminal.warn(
            f"These reasons rest {lists_judged(indexed_of(market))}. "
            "If the matching was made with --best or --ties keep, give --ties keep here."
        )


def _participant(market: Market, text: str, side: str | None) -> tuple[Hashable, str]:
    found = []
    faults: list[str] = []
    for s, candidate in enumerate(SIDES):
        if side in (None, candidate):
            try:
                found.append((find_name(indexed_of(market), s, text), candidate))
            except InputError as error:
                faults += error.faults
    if len(found) == 2:
        raise InputError(f"{quote(text)} is on both sides: say which with --side left or --side right")
    if not found and (places := [place for name, place in market.published or () if str(name) == text]):
        raise InputError(f"{quote(text)} had {listing(places)} when it was published, and has since left")
    if not found:
        raise InputError("; ".join(faults))
    return found[0]
