"""A matching in a few lines: who got what, under which rules, and what was verified."""

from .._base.words import count, listing, ordinal, show
from .._engine.figures import Figures, figures_of
from .._engine.restrictions.published import Published
from .._engine.restrictions.ranks_first import RanksFirst
from .._engine.solution import Solution

_RANKS_SHOWN = 3
_NAMES_SHOWN = 12
_REMEDIES = {"Lopsided": " Give --even left.", "Uneven": " Give --even right."}


def summary(solution: Solution, stable: Solution | None) -> str:
    """The lines for a matching that has passed the checker, beside a `stable` one if there is another."""
    figures = figures_of(solution)
    is_a_draw = not figures.places_rank and solution.indexed.is_indifferent(0)
    lines = [
        f"{_title(solution)}: {_placed(solution, figures, stable)}.",
        "" if is_a_draw else _choices(figures),
        f"Left out: {listing(figures.left_out, _NAMES_SHOWN) or 'nobody'}.",
        f"Ranks: {solution.ceiling}" if solution.ceiling else "",
        *_remarks(figures),
        _minimums(solution, figures),
        _rules(solution),
        _closures(solution, figures),
        _roster(solution, figures),
        _changes(solution),
        f"Verified: {figures.claim}.",
        _broken_ties(solution),
    ]
    return "\n".join(filter(None, lines))


def _title(solution: Solution) -> str:
    if solution.indexed.places_rank or solution.goal == "stable":
        return f"{str(solution.goal).capitalize()} matching"
    return "The places do not rank"


def _remarks(figures: Figures) -> list[str]:
    return [f"{heading}: {text}{_REMEDIES.get(heading, '')}" for heading, text in figures.remarks.items()]


def _placed(solution: Solution, figures: Figures, stable: Solution | None) -> str:
    indexed = solution.indexed
    who = show(indexed.spec.labels[indexed.applicants] or f"on the {figures.side}")
    placed = f"{figures.placed:,} of {figures.total:,} {who} placed"
    if indexed.kind == "many-to-many":
        placed += f", in {count(figures.pairs, 'pair')}"
    if stable is not None:
        others = "; with ties, others may place more" if indexed.keeps_ties else ""
        placed += f" (a stable matching places {figures_of(stable).placed:,}{others})"
    return placed


def _choices(figures: Figures) -> str:
    ranks = figures.rank_counts.items()
    choices = [f"{ordinal(rank)} choice {number:,}" for rank, number in ranks if rank <= _RANKS_SHOWN]
    if lower := sum(number for rank, number in ranks if rank > _RANKS_SHOWN):
        choices.append(f"{ordinal(_RANKS_SHOWN + 1)} or lower {lower:,}")
    if figures.unlisted:
        choices.append(f"not on their list {figures.unlisted:,}")
    return f"They got: {', '.join(choices)}." if choices else ""


def _minimums(solution: Solution, figures: Figures) -> str:
    if figures.shortfall:
        short = listing(figures.short, _NAMES_SHOWN)
        return f"Minimums: missed by {count(figures.shortfall, 'seat')}, at {short}."
    return "Minimums: all met." if any(least.any() for _, least in solution.problem.graph.quotas) else ""


def _rules(solution: Solution) -> str:
    rules, kept = solution.indexed.rules, []
    if rules.places:
        kept.append(f"the quotas of {count(len(rules.places), 'group')}")
    if len(rules.locked):
        kept.append(count(len(rules.locked), "locked pair"))
    if len(rules.forbidden):
        kept.append(count(len(rules.forbidden), "forbidden pair"))
    return f"Rules kept: {listing(kept)}." if kept else ""


def _closures(solution: Solution, figures: Figures) -> str:
    if not len(solution.indexed.rules.may_close):
        return ""
    return (
        f"Closed: {listing(figures.closed, _NAMES_SHOWN) or 'none'}. "
        f"That choice {solution.problem.closing.doubt or 'is proved best'}. "
        "The vote is among the matchings with the same places open."
    )


def _roster(solution: Solution, figures: Figures) -> str:
    indexed = solution.indexed
    if not len(indexed.rules.silent):
        return ""
    sentences = [f"Roster, counted apart: {len(indexed.rules.silent):,} sent no list."]
    people, places = (indexed.named(s, ids) for s, ids in enumerate(solution.roster_ids))
    if seats := [f"{a} at {b}" for a, b in zip(people, places, strict=True)]:
        sentences.append(f"From the seats that were left: {listing(seats, _NAMES_SHOWN)}.")
    if figures.seatless:
        sentences.append(f"No seat was left for {listing(figures.seatless, _NAMES_SHOWN)}.")
    if figures.closed:
        sentences.append("They count towards no minimum: to keep a place open with them, lock them to it.")
    return " ".join(sentences)


def _changes(solution: Solution) -> str:
    published = solution.problem.restriction(Published)
    if published is None:
        return ""
    from .._questions.changes import published_changes

    lines = str(published_changes(solution)).split("\n")
    return "\n  ".join([f"Since it was published, with the promise {published.promise}:", *lines])


def _broken_ties(solution: Solution) -> str:
    if not solution.indexed.breaks_ties:
        return ""
    if not solution.indexed.places_rank and solution.goal != "stable":
        if solution.indexed.spec.ties == "lottery":
            return f"Ties went by lottery, with seed {solution.indexed.spec.seed}."
        return "Ties went in the order listed."
    remedy = "--best mean-rank keeps the ties, and uses them for better ranks"
    if solution.problem.restriction(RanksFirst):
        remedy = "--ties keep keeps the ties"
    return f"Those are not the lists as submitted. {remedy}."
