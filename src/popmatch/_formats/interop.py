"""Markets from and to other Python libraries, none of which is imported until it is needed."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from itertools import groupby
from typing import TYPE_CHECKING, Any, Unpack

from .._api.market import Market, problem_of
from .._base.arguments import chosen_names, is_missing
from .._base.errors import InputError
from .._base.words import listing, quote
from .._model.graph import SIDES
from .._model.rules import Group
from .._model.side import Preferences, Side
from .._tables.recipe.fields import TABLES
from .._tables.recipe.options import ReadOptions, as_keyword, checked_options, documented
from .read import Input

if TYPE_CHECKING:
    import networkx
    import pandas


def from_dictionaries(
    resident_prefs: Preferences,
    hospital_prefs: Preferences,
    capacities: Mapping[Any, int] | None = None,
    *,
    ties: str = "lottery",
    seed: int = 0,
) -> Market:
    """A market from the dicts that the `matching` package takes.

    Args:
        resident_prefs: Each resident's hospitals, best first. They become the left.
        hospital_prefs: Each hospital's residents, best first.
        capacities: Each hospital's seats. By default each has one.
        ties: What is done with ties, as for `Market`.
        seed: The seed of the lottery.

    Raises:
        InputError: If a list or a capacity is faulty.

    >>> from_dictionaries({"A": ["M"], "B": ["M"]}, {"M": ["B", "A"]}, {"M": 2})
    <Market: 2 left, 1 right, 2 acceptable pairs, many-to-one>
    """
    return Market(
        resident_prefs, Side(hospital_prefs, 1 if capacities is None else capacities), ties=ties, seed=seed
    )


def from_student_allocation(
    student_prefs: Preferences,
    supervisor_prefs: Preferences,
    project_supervisors: Mapping[Any, Hashable],
    project_capacities: Mapping[Any, int],
    supervisor_capacities: Mapping[Any, int],
    *,
    ties: str = "lottery",
    seed: int = 0,
) -> Market:
    """A market from the five dicts of the `matching` package's StudentAllocation. Each supervisor is a group.

    Args:
        student_prefs: Each student's projects, best first.
        supervisor_prefs: Each supervisor's students, best first.
        project_supervisors: The supervisor of each project.
        project_capacities: The seats of each project.
        supervisor_capacities: The most students of each supervisor.
        ties: What is done with ties, as for `Market`.
        seed: The seed of the lottery.

    Raises:
        InputError: If the dicts are faulty, or disagree.

    >>> students, projects = {"A": ["X1", "X2"], "B": ["X2"]}, {"X1": "X", "X2": "X"}
    >>> market = from_student_allocation(students, {"X": ["B", "A"]}, projects, {"X1": 1, "X2": 1}, {"X": 1})
    >>> market.groups
    {'X': Group(places=['X1', 'X2'], capacity=1, minimum=0, prefers=['B', 'A'])}
    """
    given = {
        "supervisor_prefs": supervisor_prefs,
        "project_supervisors": project_supervisors,
        "project_capacities": project_capacities,
        "supervisor_capacities": supervisor_capacities,
    }
    if wrong := [name for name, value in given.items() if not hasattr(value, "items")]:
        raise InputError(f"{name} must be a dict, not {type(given[name]).__name__}" for name in wrong)
    dicts: dict[str, dict[Any, Any]] = {name: dict(value.items()) for name, value in given.items()}
    places: dict[Hashable, list[Any]] = {}
    for project, supervisor in dicts["project_supervisors"].items():
        if not isinstance(supervisor, Hashable):
            raise InputError(f"project_supervisors gives {quote(project)} {quote(supervisor)}, not one name")
        places.setdefault(supervisor, []).append(project)
    needs = {"supervisor_prefs": places, "supervisor_capacities": places}
    needs["project_capacities"] = dicts["project_supervisors"]
    faults = [
        f"{name} has no entry for {quote(key)}, which project_supervisors names"
        for name, keys in needs.items()
        for key in keys
        if key not in dicts[name]
    ]
    if faults:
        raise InputError(faults)
    groups = {
        name: Group(own, dicts["supervisor_capacities"][name], prefers=dicts["supervisor_prefs"][name])
        for name, own in places.items()
    }
    projects = Side({project: [] for project in dicts["project_supervisors"]}, project_capacities)
    return Market(student_prefs, projects, groups=groups, ties=ties, seed=seed)


@documented
def from_pandas(
    left: "pandas.DataFrame | pandas.Series[Any]",
    right: "pandas.DataFrame | pandas.Series[Any] | None" = None,
    *,
    left_quotas: "pandas.DataFrame | pandas.Series[Any] | Mapping[Any, int] | None" = None,
    right_quotas: "pandas.DataFrame | pandas.Series[Any] | Mapping[Any, int] | None" = None,
    **options: Unpack[ReadOptions],
) -> Market:
    """A market from frames in any layout that `read_tables` reads. Whole-number names stay numbers.

    Args:
        left, right: Each side's lists. Each level of the index is a column, unless it only numbers the rows.
            A list, tuple or array in a cell is a ranking, in which a nested list or a set is a tie.
        left_quotas, right_quotas: A row for each participant. An unnamed Series or a dict holds capacities.
        options: Those listed below. One that names a table, such as `groups`, takes a frame too.

    Returns:
        The market. Its `notes` say how each frame was understood.

    Raises:
        InputError: If a frame is faulty, or the guess is in doubt. Each of its `faults` is a `Fault`.
    """
    from .._tables.cells.frames import sheet_of
    from .._tables.cells.sources import Files

    files, given = Files(), dict[str, Any](options)
    frames = {"left": left, "right": right, "left_quotas": left_quotas, "right_quotas": right_quotas}
    frames |= {key: given.pop(key) for key in TABLES if hasattr(given.get(key), "to_numpy")}
    chosen = checked_options(given)
    for section, frame in frames.items():
        if frame is not None or section == "left":
            sheet = sheet_of(frame, section, chosen.get(f"{section}_layout"), files.numbers)
            chosen[section], files.frames[sheet.source] = sheet.source, sheet
    source = Input(None, chosen, as_keyword)
    return source.market(source.outcome(files))


def to_networkx(market: Market) -> "networkx.Graph[Any]":
    """The graph of acceptable pairs, whose nodes are `("left", name)` and `("right", name)`.

    Nodes have `bipartite`, `capacity` and `minimum`, and edges `left_rank` and `right_rank`, from 1.
    Kept ties share a rank. A graph cannot hold rules, so a market that has any is refused.
    """
    if lost := problem_of(market).extras:
        raise InputError(f"a graph cannot hold {listing(lost)}, and the market would be another without them")
    try:
        import networkx
    except ImportError:
        raise ImportError("to_networkx() needs NetworkX: pip install networkx") from None
    graph: networkx.Graph[Any] = networkx.Graph()
    for s, side in enumerate((market.left, market.right)):
        for name in side.names:
            graph.add_node(
                (SIDES[s], name), bipartite=s, capacity=side.capacity[name], minimum=side.minimum[name]
            )
    for s, side in enumerate((market.left, market.right)):
        for name, listed in side.preferences.items():
            for rank, entry in enumerate(listed, 1):
                for other in entry if isinstance(entry, list) else [entry]:
                    graph.add_edge((SIDES[s], name), (SIDES[1 - s], other), **{f"{SIDES[s]}_rank": rank})
    return graph


def from_networkx(
    graph: "networkx.Graph[Any]",
    left: Iterable[Hashable] | None = None,
    *,
    ties: str = "lottery",
    seed: int = 0,
) -> Market:
    """A market from a bipartite graph, such as `to_networkx` gives.

    The left side is `left`, or the nodes whose `bipartite` is 0. Nodes may have `capacity`, `minimum` and
    `critical`. An edge has `left_rank` and `right_rank`; in a directed graph, an arc has its tail's `rank`.
    Equal ranks are a tie.

    Args:
        graph: A `Graph` or a `DiGraph`.
        left: The nodes of the left side.
        ties: What is done with ties, as for `Market`.
        seed: The seed of the lottery.

    Raises:
        InputError: If a node has no side, or an edge has no rank or lies within a side.
    """
    if not hasattr(graph, "is_multigraph") or graph.is_multigraph():
        raise InputError(f"expected a NetworkX Graph or DiGraph, not {type(graph).__name__}")
    chosen = None if left is None else set(chosen_names(left, "left", graph))
    side_of = {v: graph.nodes[v].get("bipartite") if chosen is None else int(v not in chosen) for v in graph}
    faults = [
        f"node {quote(v)} has no bipartite of 0 or 1, and left= is not given"
        for v, s in side_of.items()
        if s not in (0, 1)
    ]
    faults += (f"left names {quote(v)}, which is not a node" for v in chosen or () if v not in graph)
    if faults:
        raise InputError(faults)
    tagged = all(isinstance(v, tuple) and v[:1] == (SIDES[side_of[v] == 1],) and len(v) == 2 for v in graph)
    name = {v: v[1] if tagged else v for v in graph}

    sides = []
    for s, side in enumerate(SIDES):
        key, nodes = "rank" if graph.is_directed() else f"{side}_rank", [v for v in graph if side_of[v] == s]
        lists = {}
        for v in nodes:
            ranks = {}
            for w, edge in graph[v].items():
                if side_of[w] == s:
                    faults.append(f"{quote(v)} and {quote(w)} are joined, but both are on the {side}")
                elif not isinstance(edge.get(key), numbers.Real) or edge[key] != edge[key]:
                    faults.append(f"the edge from {quote(v)} to {quote(w)} has no number for {key}")
                else:
                    ranks[name[w]] = edge[key]
            lists[name[v]] = [
                list(tied) for _, tied in groupby(sorted(ranks, key=ranks.__getitem__), ranks.__getitem__)
            ]
        capacity, minimum = (
            {name[v]: graph.nodes[v].get(k, d) for v in nodes} for k, d in (("capacity", 1), ("minimum", 0))
        )
        flags = {name[v]: graph.nodes[v].get("critical") for v in nodes}
        critical = {v: flag for v, flag in flags.items() if flag is not None and not is_missing(flag)}
        sides.append(Side(lists, capacity, minimum, critical))
    if faults:
        raise InputError(faults)
    return Market(*sides, ties=ties, seed=seed)
