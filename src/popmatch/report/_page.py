"""The report: its allocations, put into the templates."""

import base64
import copy
import hashlib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from os import PathLike
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from .._api.market import Market, indexed_of, problem_of, require_market
from .._api.matching import Matching, solution_of
from .._base import progress
from .._base.errors import require_option
from .._base.files import as_path, require_writable, write_bytes
from .._base.version import __version__
from .._base.words import count, listing, show
from .._model.graph import SIDES, where
from .._model.run import Run
from .._questions.changes import KINDS, cost_in_words, published_changes
from .._questions.prospects import known_edges
from .._questions.shortage import shortages, warn_of_shortages
from ._allocations import GIVEN, TITLES, Allocation, allocate, judged, runs
from ._comparison import side_by_side
from ._drawing import require_type
from ._edge_plot import edge_height, fits_a_graph, plot_edges
from ._fill_plot import MOST_BARS, fill_height, plot_fill
from ._nouns import Noun, everyday, nouns
from ._payload import payload
from ._places import Fill, fill_counts, loads, places
from ._rank_plot import plot_ranks, rank_height, rank_rows
from ._svg import inline_svg

EXTENSIONS = (".html", ".htm")
TITLE = "Matching report"

_WORTH_A_THREAD = 1_000
_SECTIONS = ("result", "changes", "comparison", "places", "rules")
#: The folders of the file with which a note starts.
_FOLDERS = re.compile(r'^(?:(?!: )[^"])*[/\\](?=[^/\\"]+\.\w{1,5}[:, ])')


class Report:
    """What `solve` gives for these arguments, beside the other allocations that a coordinator would weigh.

    Each is found when it is first needed, and verified: a failure, which would be a bug, raises
    `RuntimeError`. A method's `key` is one of `titles`, and defaults to `own`. With a `matching`, the
    report is about that, under the key `"given"`, and says what is true of it.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> report = Report(Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]}), best="mean-rank")
    >>> report.own, list(report.titles)
    ('popular', ['stable', 'popular', 'ranks-first'])
    >>> report.allocation("stable").ranks()
    {'Ana': {'North': 1}, 'Ben': {}}
    """

    def __init__(
        self,
        market: Market,
        goal: str = "dominant",
        propose: str = "left",
        best: str | None = None,
        effort: float = 1,
        *,
        matching: Iterable[Sequence[Any]] | None = None,
    ) -> None:
        require_market(market)
        self._market, self._runs = market, runs(market, Run(goal, propose, best, effort))
        # The search for popular edges is short as it is.
        self._effort = max(effort, 1)
        self._found: dict[str, Allocation] = {}
        if matching is not None:
            self._found[GIVEN] = judged(market, matching)
            self._runs = {GIVEN: {}, **self._runs}
        self._contexts: dict[str, dict[str, Any]] = {}
        #: The key of the allocation that was asked for.
        self.own = next(iter(self._runs))
        #: What each allocation is called, by its key.
        self.titles = {key: title for key, title in TITLES.items() if key in self._runs}

    def allocation(self, key: str | None = None) -> Allocation:
        """One allocation, without the work for the others.

        Args:
            key: One of the keys of `titles`. The default is `own`.

        Raises:
            InputError: For another key.
        """
        key = self._key(key)
        if key not in self._found:
            with progress.within(self.titles[key]):
                self._found[key] = allocate(self._market, key, self._runs[key])
        return self._found[key]

    def beside(self, matching: Iterable[Sequence[Any]]) -> "Report":
        """The report on an allocation that was made elsewhere, beside those that this one has found.

        Args:
            matching: A `Matching`, or `(left, right)` tuples.

        Raises:
            InputError: If they are no matching of the market.
        """
        other = copy.copy(self)
        found = self._found | {GIVEN: judged(self._market, matching)}
        vars(other).update(_found=found, _contexts={}, _runs={GIVEN: {}} | self._runs)
        other.own, other.titles = GIVEN, {GIVEN: TITLES[GIVEN]} | self.titles
        return other

    def run(self, key: str | None = None) -> dict[str, Any]:
        """The `[run]` section of a recipe that gives one allocation. Nothing is solved for it.

        Args:
            key: One of the keys of `titles`. The default is `own`.

        Raises:
            InputError: For another key.
        """
        return dict(self._runs[self._key(key)])

    def page(
        self,
        key: str | None = None,
        *,
        title: str = TITLE,
        details: Mapping[str, object] | None = None,
        announced: bool = True,
    ) -> str:
        """The whole page, as `render` describes it.

        Args:
            key: One of the keys of `titles`. The default is `own`.
            title: The heading.
            details: Further rows for the last section.
            announced: False if the published pairs were only a starting point, so that no changes are told.

        Raises:
            InputError: For another key.
        """
        require_type("title", title, str)
        require_type("details", {} if details is None else details, Mapping)
        context = self._context(self._key(key))
        if not announced:
            context = context | {"changes": None}
        matching = context["matching"]
        edges = known_edges(solution_of(matching), self._effort)
        progress.report("explaining every list")
        lists = payload(solution_of(matching), self._effort)
        progress.report("drawing the page")
        script = _asset("lists.js") + _asset("search.js")
        height = edge_height(matching.market)
        return _template("page").render(
            context,
            link=lambda side, number, _: f"#{side}-{number}",
            title=title.strip() or TITLE,
            details=details or {},
            notes=[everyday(_FOLDERS.sub("", note), *context["nouns"]) for note in matching.market.notes],
            edges=edges,
            edge_plot=inline_svg("edges", height, lambda ax: plot_edges(edges, ax)),
            is_graph=fits_a_graph(matching.market),
            version=__version__,
            lists=lists,
            style=Markup(self.style()),
            script=Markup(script),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )

    def section(self, name: str, key: str | None = None, *, link: Callable[[str, Any], str]) -> str:
        """The HTML of `"result"`, `"changes"`, `"comparison"`, `"places"` or `"rules"`, for your own page.

        Args:
            name: The section.
            key: One of the keys of `titles`. The default is `own`.
            link: `link(side, name)` gives the address to which a participant's name leads.

        Raises:
            InputError: For another section or key.
        """
        require_option("the section", name, _SECTIONS)
        context = self._context(self._key(key))
        return _template(name).render(context, link=lambda side, _, who: link(side, who))

    @staticmethod
    def style() -> str:
        """The style sheet of the page and its sections."""
        return _asset("page.css")

    @staticmethod
    def nouns(market: Market) -> tuple[Noun, Noun]:
        """What a report calls the left and the right. Each has `one`, `many`, `heading` and `count(n)`."""
        return nouns(market)

    def _key(self, key: str | None) -> str:
        require_option("key", self.own if key is None else key, tuple(self.titles))
        return key or self.own

    def _find_all(self) -> None:
        """The longest search takes one core, and the others share the second."""
        progress.side_by_side(
            lambda: self.allocation("popular"),
            lambda: [self.allocation(key) for key in reversed(self._runs) if key != "popular"],
            worthwhile=self._market.pair_count > _WORTH_A_THREAD,
        )

    def _context(self, key: str) -> dict[str, Any]:
        """What the templates need for the page about one allocation."""
        if key not in self._contexts:
            self._find_all()
            comparison, allocation = side_by_side(self._found, key), self._found[key]
            progress.report("drawing the page")
            s = indexed_of(self._market).applicants
            series = {column.title: column.matching for column in comparison.columns}
            rows = rank_rows(list(series.values()), s)
            height = rank_height(len(rows), len(series))
            self._contexts[key] = {
                **_facts(allocation.matching),
                **comparison._asdict(),
                "key": key,
                "own": comparison.column_of[key],
                "allocation": allocation,
                "allocations": self._found,
                "rank_rows": rows,
                "rank_plot": inline_svg("ranks", height, lambda ax: plot_ranks(series, ax)),
            }
        return self._contexts[key]


def render(
    market: Market,
    goal: str = "dominant",
    propose: str = "left",
    *,
    title: str = TITLE,
    details: Mapping[str, object] | None = None,
    best: str | None = None,
    effort: float = 1,
    matching: Iterable[Sequence[Any]] | None = None,
) -> str:
    """The report on what `solve` gives, as one HTML page that needs no other file or network.

    The page holds everyone's lists.

    Args:
        market: The market. `goal`, `propose`, `best` and `effort` are as for `solve`.
        title: The heading of the page.
        details: Further rows for its record of how the run was made.
        matching: An allocation made elsewhere, as a `Matching` or pairs, to report on in place of our own.

    Raises:
        InputError: As `solve` does.
        RuntimeError: If the matching fails its own check, which would be a bug.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> "<h1>Projects &amp; people</h1>" in render(market, title="Projects & people")
    True
    """
    page = Report(market, goal, propose, best, effort, matching=matching).page(title=title, details=details)
    warn_of_shortages(problem_of(market))
    return page


def save(
    market: Market,
    path: str | PathLike[str],
    goal: str = "dominant",
    propose: str = "left",
    *,
    title: str = TITLE,
    details: Mapping[str, object] | None = None,
    best: str | None = None,
    effort: float = 1,
    matching: Iterable[Sequence[Any]] | None = None,
) -> None:
    """Write what `render` gives for the other arguments to the `.html` file at `path`, whole or not at all.

    Raises:
        InputError: If the file cannot be written, or as `render` does.
    """
    require_writable(as_path(path), EXTENSIONS)
    page = render(
        market, goal, propose, title=title, details=details, best=best, effort=effort, matching=matching
    )
    write_bytes(as_path(path), page.encode())


def _facts(matching: Matching) -> dict[str, Any]:
    """The two sides, and what the matching does with them."""
    market, solution, figures = matching.market, solution_of(matching), matching.figures()
    indexed = solution.indexed
    s, words = indexed.applicants, nouns(market)
    offered, unplaced, fills = indexed.graph[1 - s], solution.left_out(s), fill_counts(solution, 1 - s)
    is_even = (
        sum(map(bool, fills.values())) <= 1 and not fills[Fill.PARTLY_FILLED] + fills[Fill.BELOW_MINIMUM]
    )
    height, listed = fill_height(offered.size), places(matching, 1 - s)
    return {
        "market": market,
        "matching": matching,
        "figures": figures,
        "kept_by": solution.problem.kept_by,
        "changes": (changes := published_changes(solution)),
        "kinds": KINDS,
        "promise_cost": cost_in_words(changes.cost, solution) if changes is not None and changes.cost else "",
        "closing": solution.problem.closing,
        "sides": SIDES,
        "nouns": words,
        "applicant": words[s],
        "place": words[1 - s],
        "applicant_side": s,
        "applicant_count": figures.total,
        "place_count": offered.size,
        "seats": sum(place.capacity for place in listed if place.fill != Fill.CLOSED),
        "has_minimums": indexed.has_minimums,
        "has_rules": bool(indexed.rules.kinds()),
        "has_ties": indexed.tie_count > 0,
        "ties_broken": indexed.tie_count if indexed.breaks_ties else 0,
        "names": indexed.names,
        "number_of": lambda t, name: indexed.index(t)[name],
        "unplaced": unplaced.tolist(),
        "seatless": figures.seatless,
        "short": [where(solution.missing(t) > 0).tolist() for t in (0, 1)],
        "shortages": shortages(market) if matching.shortfall else [],
        "places": listed,
        "loads": loads(matching),
        "fill_counts": fills,
        "fill_plot": None if is_even else inline_svg("fill", height, lambda ax: plot_fill(matching, ax)),
        "bar_for_each": offered.size <= MOST_BARS,
    }


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _template(name: str) -> Template:
    return _environment().get_template(f"{name}.html")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # `show` gives a plain string, so even a name that claims to be markup is escaped.
    environment.filters.update(show=lambda name: "".join(show(name)), count=count, listing=listing)
    environment.filters["everyday"] = lambda text, words: everyday(text, *words)
    environment.filters["number"] = "{:,}".format
    environment.globals.update(Fill=Fill, Noun=Noun, TITLES=TITLES)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
