"""The figures that only some markets have, in sentences which every summary, page and workbook shares."""

from collections.abc import Iterator

from .._base.words import count, listing, show
from .._model.ceiling import distance_in_words
from .._model.graph import SIDES
from .figures import Figures
from .loads import Load, lopsided
from .restrictions.even import Even
from .solution import Solution

_NAMES_SHOWN = 5


def remarks_on(solution: Solution, figures: Figures) -> dict[str, str]:
    """Each sentence by its heading."""
    remarks = {}
    if solution.problem.restriction(Even):
        remarks |= _on_even_loads(solution, figures)
    if extremes := lopsided(solution):
        remarks["Lopsided"] = (
            f"{extremes.with_fewest:,} of {solution.indexed.graph.left.size - len(solution.indexed.rules.silent):,} {_get(extremes.with_fewest)} "
            f"{extremes.fewest or 'nothing'}, while {extremes.with_most:,} {_get(extremes.with_most)} "
            f"{extremes.most:,}. Even loads for the {_called(solution, 'left')} would share the seats out."
        )
    if not figures.places_rank:
        remarks |= _where_places_do_not_rank(solution, figures)
    return remarks


def _get(number: int) -> str:
    return "gets" if number == 1 else "get"


def _called(solution: Solution, kind: str) -> str:
    if kind not in SIDES:
        return kind
    s = SIDES.index(kind)
    return show(
        solution.indexed.spec.labels[s] or ("applicants" if s == solution.indexed.choosers else "places")
    )


def _on_even_loads(solution: Solution, figures: Figures) -> Iterator[tuple[str, str]]:
    for kind, loads in figures.loads.items():
        if loads:
            yield f"Loads of the {_called(solution, kind)}", _spread(loads)
    if solution.goal == "stable" or solution.indexed.is_indifferent(solution.indexed.choosers):
        return
    heading, cost = "Cost of even loads", figures.even_cost
    if cost is None:
        yield heading, "None in ranks, which come first."
    elif not cost.ranks:
        yield heading, "None: the best ranks are as good with them as without."
    else:
        same_places = ", with the same places open" if figures.closed else ""
        means = f"{cost.with_even / cost.pairs:.3f} with them and {cost.without / cost.pairs:.3f} without"
        yield heading, f"{count(cost.ranks, 'rank')} in all. The best mean rank is {means}{same_places}."


def _spread(loads: list[Load]) -> str:
    """The least and the greatest load, and where capacities differ, the emptiest and the fullest."""
    in_order = sorted(loads, key=lambda load: (load.held / load.capacity, str(load.name)))
    emptiest, fullest = in_order[0], in_order[-1]
    if len({load.capacity for load in loads}) == 1:
        if emptiest.held == fullest.held:
            return f"{emptiest.held:,} each."
        return f"From {emptiest.held:,} to {fullest.held:,} each."
    low, high = (
        f"{load.held / load.capacity:.0%} full ({show(load.name)}, {load.held:,} of {load.capacity:,})"
        for load in (emptiest, fullest)
    )
    return f"From {low} to {high}."


def _where_places_do_not_rank(solution: Solution, figures: Figures) -> Iterator[tuple[str, str]]:
    ceiling, among = figures.ceiling, solution.problem.kept_by
    within = f"Among the matchings that {among}, " if among else ""
    if solution.indexed.is_indifferent(0) and ceiling is not None and ceiling.gap is None:
        yield "A draw", _sentence("Nobody ranks, so the lottery decides. ", within, "none has more pairs.")
        return
    if ceiling is not None and ceiling is not solution.ceiling:
        at_ceiling = _sentence("At the ceiling. ", within, "none has more pairs, or a better mean rank.")
        yield "Ranks", distance_in_words(ceiling) if ceiling.gap else at_ceiling
    if gainers := figures.could_gain:
        gain = f"{len(gainers):,} could get a higher choice, or a place, with nobody worse off"
        yield "Could gain", _sentence("", within, f"{gain}: {listing(gainers, _NAMES_SHOWN)}.")
    else:
        yield "Could gain", _sentence("", within, "nobody can gain unless someone else loses.")
    if (margin := figures.applicants_margin) is not None:
        outcome = (
            f"the strongest rival wins it by {count(margin, 'vote')}." if margin else "no rival wins it."
        )
        yield f"A vote of the {_called(solution, 'left')} alone", _sentence("", within, outcome)


def _sentence(before: str, opening: str, rest: str) -> str:
    """The rest has a capital where there is no opening."""
    return f"{before}{opening}{rest}" if opening else f"{before}{rest[0].upper()}{rest[1:]}"
