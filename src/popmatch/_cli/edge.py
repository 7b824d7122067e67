"""`popmatch edge`"""

from pathlib import Path

import click

from .._api.market import indexed_of
from .._base.words import show
from .._formats.write import write_matching
from .._model.names import find_name
from .._questions.edges import popular_edge
from . import options, results, terminal, usage
from .inputs import Source, market_options


@usage.command("edge", "market.json --pair Ivo Water")
@market_options
@click.option("--pair", nargs=2, required=True, metavar="LEFT RIGHT", help="The two names.")
@options.any_pairing
@options.search_effort
@options.output("Write the witness as .csv, .tsv, .json or .xlsx.")
@options.save_certificate
@options.as_json
@options.strict
def command(
    source: Source,
    pair: tuple[str, str],
    pairing: str,
    effort: float,
    output: Path | None,
    certificate_path: Path | None,
    as_json: bool,
    strict: bool,
) -> None:
    """Say whether one pair is in some popular matching, with a witness or a reason.

    Exits with status 1 for no, and also if the search that kept ties and groups need leaves the pair
    undecided. With capacities, the pairings partners and ordered may need a small market.
    """
    results.require_outputs(source.paths, output, certificate_path)
    market = source.load()
    left, right = (find_name(indexed_of(market), s, name) for s, name in enumerate(pair))
    answer = popular_edge(market, left, right, pairing, effort=effort)
    witness = answer.witness
    certificate = None if witness is None else witness.certificate
    if witness is not None and certificate is not None:
        results.require_verified(witness)
    document = {
        "popular": answer.popular,
        "decided": answer.decided,
        "witness": None if witness is None else witness.pairs,
        "reason": answer.reason,
        "cause": answer.cause,
        "pairing": pairing,
        "certificate": results.certificate_document(certificate),
    }
    if output and witness is not None:
        summary = {**source.settings, "answer": answer.reason, "pairing": pairing}
        write_matching(witness, output, summary=summary, extra=document, inputs=source.paths)
        terminal.note(f"Wrote {show(output)}.")
    elif output and output.suffix.lower() == ".json":
        results.write_columns(output, {}, document, {}, source.paths)
    elif output:
        terminal.note(f"There is no witness, so {show(output)} was not written.")
    results.write_certificate(certificate, certificate_path, source.paths)
    if as_json:
        terminal.say_json(document)
    else:
        terminal.say(answer.reason)
        if witness is not None and not output:
            results.say_matching(witness)
    if witness is None or (strict and witness.shortfall):
        raise SystemExit(1)
