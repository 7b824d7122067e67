"""`popmatch verify`"""

from pathlib import Path

import click

from .._api.market import problem_of
from .._base.words import count, listing
from .._engine.figures import lists_judged
from .._model.certificate import Certificate
from .._questions.verify import problem_for, verify
from . import options, results, terminal, usage
from .inputs import Source, load_matching, market_options


@usage.command("verify", "market.json --certificate proof.json")
@market_options
@click.option(
    "--certificate",
    "certificate_path",
    type=options.FILE,
    required=True,
    help="A saved certificate, or a JSON result that holds one.",
)
@click.option("--matching", "matching_path", type=options.FILE, help="The matching that it must be about.")
@options.as_json
def command(source: Source, certificate_path: Path, matching_path: Path | None, as_json: bool) -> None:
    """Check a saved certificate, without running the solver.

    Exits with status 1 when it does not prove its claim.
    """
    certificate = Certificate.load(certificate_path)
    market = source.load()
    result = verify(market, certificate, load_matching(matching_path, market) if matching_path else None)
    if as_json:
        terminal.say_json(
            {"valid": result.valid, "claim": certificate.claim, "faults": result.faults, "pairing": "seats"}
        )
    elif result.valid:
        closest = (
            ", and that none comes closer to the minimums"
            if any(certificate.crowded.values()) or "minimums" in certificate.prices
            else ""
        )
        pairs, judged = count(len(certificate.values), "pair"), problem_for(problem_of(market), certificate)
        lists = f", {lists_judged(judged.indexed)}" if judged.indexed.tie_count else ""
        terminal.say(
            f"Valid: it proves that this matching of {pairs} is {certificate.claim}{lists}{closest}."
        )
        if certificate.ranks_first:
            terminal.say(f"It proves the ceiling by {certificate.ranks_first}. The vote is at that ceiling.")
        if market.even and certificate.claim != "stable":
            terminal.say(
                "It proves the most pairs and the most even loads. The vote is among those with both."
            )
        if market.promise in ("no-worse", "same"):
            terminal.say(f"That is among the matchings that keep the promise {market.promise}.")
        if market.may_close:
            closed = listing(certificate.closed) or "none"
            terminal.say(f"Closed: {closed}. It takes that choice as given, and does not prove it best.")
        results.say_pairing(market, "seats")
    else:
        shown = result.faults[: results.PAIRS_SHOWN]
        terminal.say(
            "\n".join([f"Not valid: {count(len(result.faults), 'fault')}.", *(f"  - {f}" for f in shown)])
        )
    if not result.valid:
        if certificate.claim != "stable" and certificate.ranks_first != market.ranks_first:
            terminal.note("Use the --ranks-first that the certificate was made with.")
        elif list(market.even) != certificate.restrictions.get("even", []):
            terminal.note("Use the --even that the certificate was made with.")
        elif problem_of(market).indexed.tie_count and not certificate.keeps_ties:
            terminal.note(
                "A certificate holds for one tie-break: use the --ties and --seed that it was made with."
            )
        raise SystemExit(1)
