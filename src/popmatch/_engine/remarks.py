"""The figures that only some markets have, in sentences which every summary, page and workbook shares."""

from collections.abc import Iterator

from .._base.words import count, listing, show
from .._model.ceiling import distance_in_words
from .._model.graph import SIDES
from .gains import applicants_margin, ceiling_of, gains_of
from .loads import Load, Lopsided, even_cost, loads_of, lopsided
from .restrictions.even import Even
from .solution import Solution

_NAMES_SHOWN = 5


def remarks_on(solution: Solution) -> dict[str, str]:
    """Each sentence by its heading."""
    remarks: dict[str, str] = {}
    if even := solution.problem.restriction(Even):
        remarks.update(_on_even_loads(solution, even))
    if extremes := lopsided(solution):
        remarks["Lopsided"] = _on_extremes(solution, extremes)
    if not solution.indexed.places_rank:
        remarks.update(_where_places_do_not_rank(solution))
    return remarks


def _on_extremes(solution: Solution, extremes: Lopsided) -> str:
    total = solution.indexed.graph.left.size - len(solution.indexed.rules.silent)
    few, many = ("gets" if number == 1 else "get" for number in (extremes.with_fewest, extremes.with_most))
    return (
        f"{extremes.with_fewest:,} of {total:,} {few} {extremes.fewest or 'nothing'}, "
        f"while {extremes.with_most:,} {many} {extremes.most:,}. "
        f"The loads of the {_called(solution, 'left')} were not evened."
    )


def _called(solution: Solution, kind: str) -> str:
    if kind not in SIDES:
        return kind
    s = SIDES.index(kind)
    return show(
        solution.indexed.spec.labels[s] or ("applicants" if s == solution.indexed.choosers else "places")
    )


def _on_even_loads(solution: Solution, even: Even) -> Iterator[tuple[str, str]]:
    for kind in even.kinds:
        if loads := loads_of(solution, kind):
            yield f"Loads of the {_called(solution, kind)}", _spread(loads)
    if solution.goal == "stable" or solution.indexed.is_indifferent(solution.indexed.choosers):
        return
    heading, cost = "Cost of even loads", even_cost(solution.problem)
    if cost is None:
        yield heading, "None in ranks, which come first."
    elif not cost.ranks:
        yield heading, "None: the best ranks are as good with them as without."
    else:
        same_places = ", with the same places open" if len(solution.closed) else ""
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


def _where_places_do_not_rank(solution: Solution) -> Iterator[tuple[str, str]]:
    ceiling, among = ceiling_of(solution), _conditions(solution)
    if solution.indexed.is_indifferent(0) and ceiling is not None and ceiling.gap is None:
        yield from _on_a_draw(solution)
        return
    if ceiling is not None and ceiling is not solution.ceiling:
        at_ceiling = f"At the ceiling: no matching has more pairs, or as many and better ranks{among}."
        yield "Ranks", distance_in_words(ceiling) if ceiling.gap else at_ceiling
    if gainers := solution.indexed.named(0, gains_of(solution).gainers):
        gain = f"{len(gainers):,} could get a higher choice, or a place, with nobody worse off"
        yield "Could gain", f"{gain}: {listing(gainers, _NAMES_SHOWN)}."
    else:
        yield "Could gain", f"Nobody, unless someone else loses{among}."
    heading, margin = f"A vote of the {_called(solution, 'left')} alone", applicants_margin(solution)
    if margin:
        yield heading, f"Another matching would win by {count(margin, 'vote')}, and none by more{among}."
    elif margin == 0:
        yield heading, f"No other matching would win{among}."


def _on_a_draw(solution: Solution) -> Iterator[tuple[str, str]]:
    decider = "the order of the names" if solution.indexed.spec.ties == "listed" else "the lottery"
    yield "A draw", f"Nobody ranks, so {decider} decides. It has as many pairs as the rules allow."
    if solution.indexed.has_seats(1) and not solution.problem.restriction(Even):
        loads = loads_of(solution, "right")
        if any(load.held < load.capacity for load in loads) and len(loads) > 1:
            yield "Uneven", f"The loads of the {_called(solution, 'right')} were not evened. {_spread(loads)}"


def _conditions(solution: Solution) -> str:
    """Which matchings are compared, as the end of a sentence. Empty if all that keep the rules are."""
    problem, conditions = solution.problem, []
    if problem.indexed.has_minimums:
        conditions.append("come closest to the minimums" if problem.least_shortfall else "meet the minimums")
    if len(problem.doubtful):
        conditions.append("run the places chosen")
    if problem.kept_by:
        conditions.append(problem.kept_by)
    return f", among the matchings that {' and '.join(conditions)}" if conditions else ""
