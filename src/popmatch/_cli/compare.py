"""`popmatch compare`"""

from pathlib import Path

import click

from .._base.words import count, listing
from .._questions.compare import compare, vote_columns
from . import options, results, terminal, usage
from .inputs import Source, load_matching, market_options

_VOTERS_SHOWN = 20


@usage.command("compare", "market.json --challenger proposal.csv --incumbent allocation.xlsx")
@market_options
@click.option("--challenger", type=options.FILE, required=True, help="The matching that is proposed.")
@click.option("--incumbent", type=options.FILE, required=True, help="The matching that it would replace.")
@options.any_pairing
@options.output("Write the votes as .csv, .tsv, .json or .xlsx.")
@options.as_json
def command(
    source: Source, challenger: Path, incumbent: Path, pairing: str, output: Path | None, as_json: bool
) -> None:
    """Hold the election between two matchings."""
    inputs = [*source.paths, challenger, incumbent]
    results.require_outputs(inputs, output)
    market = source.load()
    new, old = load_matching(challenger, market), load_matching(incumbent, market)
    election = compare(market, new, old, pairing)
    for role, matching in (("challenger", new), ("incumbent", old)):
        if matching.shortfall:
            terminal.warn(f"The {role} misses the minimums by {count(matching.shortfall, 'seat')}.")
    totals = {key: getattr(election, key) for key in ("margin", "for_challenger", "for_incumbent", "pairing")}
    document = totals | {"votes": results.records(vote_columns(election))}
    results.write_columns(output, vote_columns(election), document, source.settings | totals, inputs)
    if as_json:
        terminal.say_json(document)
        return

    winner = "challenger" if election.margin > 0 else "incumbent"
    outcome = f"The {winner} wins by {count(abs(election.margin), 'vote')}" if election.margin else "A draw"
    counted = f"{election.for_challenger:,} for the challenger, {election.for_incumbent:,} for the incumbent"
    terminal.say(f"{outcome}: {counted}.")
    results.say_pairing(market, pairing)
    sides = "on the left", "on the right", "among the groups"
    ballots = election.left_votes, election.right_votes, election.group_votes
    for role, sign in (("challenger", 1), ("incumbent", -1)):
        for side, votes in zip(sides, ballots, strict=True):
            voters = [
                name if abs(vote) == 1 else f"{name} ({abs(vote)} votes)"
                for name, vote in votes.items()
                if vote * sign > 0
            ]
            if voters:
                terminal.say(f"For the {role}, {side}: {listing(voters, _VOTERS_SHOWN)}.")
