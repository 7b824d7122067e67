"""`popmatch check`"""

from pathlib import Path

import click

from .._api.market import indexed_of, problem_of
from .._base.words import count, listing, show
from .._engine.figures import lists_judged
from .._formats.write import write_matching
from .._questions.check import Verdict, check
from . import options, results, terminal, usage
from .inputs import Source, load_matching, market_options

_CLAIMS = ("feasible", "stable", "popular", "minimal", "dominant")
_BLOCKING_SHOWN = 8
_MOVES_SHOWN = 25


@usage.command("check", "market.json --matching allocation.xlsx")
@market_options
@click.option("--matching", "matching_path", type=options.FILE, required=True, help="The matching to judge.")
@options.pairing("seats", "partners")
@options.output("Write the verdict as .json, or the challenger as .csv, .tsv or .xlsx.")
@options.save_certificate
@options.as_json
@options.strict
def command(
    source: Source,
    matching_path: Path,
    pairing: str,
    output: Path | None,
    certificate_path: Path | None,
    as_json: bool,
    strict: bool,
) -> None:
    """Judge any matching, with a certificate or a matching that beats it.

    Exits with status 1 when it is not popular.
    """
    inputs = [*source.paths, matching_path]
    results.require_outputs(inputs, output, certificate_path)
    market = source.load()
    verdict = check(market, load_matching(matching_path, market), pairing)
    to_json = output is not None and output.suffix.lower() == ".json"
    document = _document(verdict) if as_json or to_json else None
    if to_json:
        results.write_columns(output, {}, document, {}, inputs)
    elif output and verdict.challenger is not None:
        summary = {
            **source.settings,
            "beats": str(matching_path),
            "margin": verdict.margin,
            "pairing": pairing,
        }
        write_matching(verdict.challenger, output, summary=summary, inputs=inputs)
        terminal.note(f"Wrote the challenger to {show(output)}.")
    elif output:
        terminal.note(f"There is no challenger, so {show(output)} was not written.")
    if certificate_path:
        results.write_certificate(verdict.certificate, certificate_path, inputs)
    if as_json:
        for note in verdict.notes:
            terminal.note(note)
        terminal.say_json(document)
    else:
        _say(verdict)
    if not verdict.popular or (strict and verdict.matching.shortfall):
        raise SystemExit(1)


def _document(verdict: Verdict) -> dict[str, object]:
    return {claim: getattr(verdict, claim) for claim in _CLAIMS} | {
        "pairing": verdict.pairing,
        "shortfall": verdict.matching.shortfall,
        "blocking_pairs": list(verdict.blocking_pairs),
        "challenger": None if verdict.challenger is None else verdict.challenger.pairs,
        "margin": verdict.margin,
        "moves": verdict.moves,
        "could_gain": verdict.could_gain,
        "exchange": verdict.exchange,
        "notes": verdict.notes,
        "certificate": results.certificate_document(verdict.certificate),
    }


def _say(verdict: Verdict) -> None:
    market, figures = verdict.matching.market, verdict.matching.figures()
    if not figures.places_rank:
        terminal.say(f"The places do not rank. It has {count(figures.pairs, 'pair')}.")
        terminal.say("\n".join(f"{heading}: {text}" for heading, text in figures.remarks.items()))
        _say_exchange(verdict)
        terminal.say("\nPlaces that do not rank vote against any change, so stable and popular say little:")
    terminal.say(
        "\n".join(f"{c.capitalize() + ':':10}{results.yes_or_no(getattr(verdict, c))}" for c in _CLAIMS)
    )
    results.say_pairing(market, verdict.pairing)
    if lists := lists_judged(indexed_of(market)):
        terminal.say(f"Judged {lists}.")
    if kept_by := problem_of(market).kept_by:
        terminal.say(f"The vote is among the matchings that {kept_by}.")
    if not verdict.stable:
        pairs = [f"{a} with {b}" for a, b in verdict.blocking_pairs]
        terminal.say(f"{count(len(pairs), 'blocking pair')}: {listing(pairs, _BLOCKING_SHOWN)}.")
    if verdict.popular and not verdict.dominant:
        terminal.say(
            f"It has {count(len(verdict.matching), 'pair')}. A larger matching would tie with it in a vote."
        )
    for note in verdict.notes:
        terminal.say(note)
    if verdict.challenger is not None:
        terminal.say(f"\nThese moves give a feasible matching that wins by {count(verdict.margin, 'vote')}:")
        terminal.say("\n".join(f"  {move}" for move in verdict.moves))
    if figures.places_rank and (gainers := verdict.could_gain):
        terminal.say(
            f"\nCould gain: {len(gainers):,} could get a higher choice, or a place, with no applicant worse "
            f"off, though a place may be: {listing(gainers, _BLOCKING_SHOWN)}."
        )
        _say_exchange(verdict)


def _say_exchange(verdict: Verdict) -> None:
    if moves := verdict.exchange:
        terminal.say("\n  ".join(["One such exchange:", *moves[:_MOVES_SHOWN]]))
    if len(moves) > _MOVES_SHOWN:
        terminal.say(f"  and {len(moves) - _MOVES_SHOWN:,} more moves: use --json for all")
