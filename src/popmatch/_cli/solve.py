"""`popmatch solve`"""

from pathlib import Path

from .._api.market import problem_of
from .._api.matching import Matching, solution_of
from .._base import progress
from .._base.errors import InputError
from .._base.words import show
from .._engine.solution import Solution
from .._engine.solving import find_solution
from .._formats.write import matching_document, write_matching
from .._model.run import Run
from . import options, results, terminal, usage
from .inputs import Source, market_options
from .summary import summary


@usage.command(
    "solve",
    "market.json --critical-left all --best mean-rank -o allocation.xlsx",
    "--left responses.csv --right-quotas projects.csv --repeats last",
)
@market_options
@options.goal
@options.propose
@options.best
@options.effort
@options.output("Write the matching as .csv, .tsv, .json or .xlsx.")
@options.save_certificate
@options.as_json
@options.strict
def command(
    source: Source,
    goal: str,
    propose: str,
    best: str | None,
    effort: float | None,
    output: Path | None,
    certificate_path: Path | None,
    as_json: bool,
    strict: bool,
) -> None:
    """Find a matching, verify it, and summarise or write it."""
    results.require_outputs(source.paths, output, certificate_path)
    market = source.load()
    run = results.run_of(goal, propose, best, effort)

    def verified() -> Matching:
        matching = results.solved(market, run)
        results.require_verified(matching)
        return matching

    def stable_for_the_summary() -> Solution | None:
        is_shown = not (goal == "stable" or as_json or market.promise)
        return find_solution(problem_of(market), Run("stable")) if is_shown else None

    matching, stable = progress.side_by_side(
        verified, stable_for_the_summary, worthwhile=market.pair_count > progress.WORTH_A_THREAD
    )
    solution = solution_of(matching)
    if certificate_path and solution.prove is None:
        raise InputError("a stable matching has no certificate: use --goal minimal or dominant")

    extra: dict[str, object] = {"propose": propose}
    if as_json or (output and output.suffix.lower() == ".json"):
        extra["certificate"] = results.certificate_document(matching.certificate)
    if output:
        facts = {**source.settings, "propose": propose, "verified": f"yes: {matching.figures().claim}"}
        write_matching(matching, output, summary=facts, extra=extra, inputs=source.paths)
        terminal.note(f"Wrote {show(output)}.")
    if certificate_path:
        results.write_certificate(matching.certificate, certificate_path, source.paths)
    if as_json:
        terminal.say_json(matching_document(matching) | extra)
    else:
        terminal.say(summary(solution, stable))
        results.say_pairing(market, "seats")
        if not output and len(matching) <= results.PAIRS_SHOWN:
            results.say_matching(matching)
        elif not output:
            terminal.say("Use -o FILE or --json for the pairs.")
    if strict and matching.shortfall:
        raise SystemExit(1)
