"""Steps 4 and 5: the allocations, why someone got what they did, and what a change would do."""

import math
import unicodedata
from itertools import takewhile, zip_longest
from typing import Any, NamedTuple
from urllib.parse import urlencode

from flask import Blueprint, redirect, render_template, request, url_for
from markupsafe import Markup
from werkzeug import Response

import popmatch as pm

from . import edits
from .draft import SIDES, Draft
from .session import current

pages = Blueprint("result", __name__)

SEARCHING = "Searching for the best allocation"
_MATCHES_SHOWN = 12

Places = dict[Any, int | None]


class Move(NamedTuple):
    name: str
    before: Places
    after: Places


@pages.get("/result")
def page() -> str:
    session = current()
    report, key = session.draft.report, session.key

    def sections(root: str = url_for(".page")) -> dict[str, Markup]:
        def link(side: str, name: object) -> str:
            return f"{root}?{urlencode({'side': side, 'q': name})}#lookup"

        names = "result", "comparison", "places", "rules"
        return {name: Markup(report.section(name, key, link=link)) for name in names}

    html = session.need(("sections", key), SEARCHING, sections, "rules.page")
    query = request.args.get("q", "")
    found, told = _find(session.draft, query, request.args.get("side")), None
    if len(found) == 1:
        matching, (side, name) = report.allocation(key).matching, found[0]
        told = session.need(
            ("explain", key, side, name),
            f"Looking up {name}",
            lambda: pm.explain(matching.market, name, side, matching),
            ".page",
        )
    return render_template("result.html", html=html, query=query, found=found, most=_MATCHES_SHOWN, told=told)


def _find(draft: Draft, query: str, side: str | None) -> list[tuple[str, Any]]:
    """Whoever has this very name, or else all whose names hold each word, or such a group's places."""
    everyone = [(x, name) for x in SIDES if side in (None, x) for name in getattr(draft.market, x).names]
    words = _unaccented(query).split()

    def fits(name: object) -> bool:
        return bool(words) and all(map(_unaccented(str(name)).__contains__, words))

    return (
        [entry for entry in everyone if str(entry[1]) == query]
        or [entry for entry in everyone if fits(entry[1])]
        or [("right", x) for name, group in draft.market.groups.items() if fits(name) for x in group.places]
    )


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


@pages.post("/result/choose")
def choose() -> Response:
    current().choice = request.form["key"]
    return redirect(url_for(".page"), 303)


@pages.get("/what-if")
def what_if() -> str:
    session = current()
    draft, key = session.draft, session.key
    tried = list(takewhile(lambda step: step.is_what_if, reversed(session.steps)))[::-1]
    effect = None
    if tried:
        before = tried[-1].before
        effect = session.need(("effect", key), SEARCHING, lambda: _effect(before, draft, key), "rules.page")
    return render_template("what_if.html", tried=tried, effect=effect)


@pages.post("/what-if")
def try_change() -> Response:
    session = current()
    draft, fields, key = session.draft, session.draft.edit(), session.key
    words = edits.apply(draft, fields, request.form)

    def changed() -> Draft:
        new = edits.checked(draft, fields)
        new.results["effect", key] = _effect(draft, new, key)
        return new

    return session.change(words, changed, url_for(".what_if"), is_what_if=True)


def _effect(before: Draft, after: Draft, key: str) -> dict[str, Any]:
    both = [draft.report.allocation(key) for draft in (before, after)]
    old, new = (allocation.ranks() for allocation in both)
    moves: dict[str, list[Move]] = {
        kind: [] for kind in ("gains", "better", "loses", "worse", "mixed", "equal")
    }
    for name, places in new.items():
        if places.keys() != old[name].keys():
            moves[_kind(old[name], places)].append(Move(name, old[name], places))
    figures = [allocation.matching.figures("left") for allocation in both]
    ceilings = [allocation.matching.ceiling for allocation in both if allocation.matching.ceiling]
    ranks: dict[int | None, list[int]] = {
        rank: [each.rank_counts.get(rank, 0) for each in figures]
        for rank in sorted(figures[0].rank_counts | figures[1].rank_counts)
    }
    if any(each.unlisted for each in figures):
        ranks[None] = [each.unlisted for each in figures]
    return {
        "moves": {kind: found for kind, found in moves.items() if found},
        "placed": [each.placed for each in figures],
        "unplaced": [len(each.left_out) for each in figures],
        "ranks": ranks,
        "from_roster": [each.from_roster for each in figures],
        "missed": [each.shortfall for each in figures],
        "mean": [each.mean_rank or 0 for each in figures],
        "best_mean": [
            sum(rank * number for rank, number in x.rank_counts.items()) / max(1, x.pairs)
            for x in ceilings
            if (x.objective, x.side, x.unlisted) == ("mean-rank", "left", None)
        ],
        "still_holds": any(moves.values()) and _still_holds(*both),
        "is_searched": not all(ceiling.optimal for ceiling in ceilings),
    }


def _still_holds(old: pm.report.Allocation, new: pm.report.Allocation) -> bool:
    """Whether the old pairs, less those of anyone withdrawn, have the new allocation's guarantee and size."""
    market = new.matching.market
    names = set(market.left.names)
    pairs = [pair for pair in old.matching if pair[0] in names]
    if len(pairs) != len(new.matching) or not set(market.locked) <= set(pairs):
        return False
    try:
        return bool(getattr(pm.check(market, pairs), str(new.matching.goal)))
    except pm.InputError:  # one of them is now forbidden
        return False


def _kind(old: Places, new: Places) -> str:
    """Best is compared with best, second with second. What was not listed is last, but for nothing."""
    if not old or not new:
        return "gains" if new else "loses"
    ranks = (sorted(rank or 2**31 for rank in places.values()) for places in (old, new))
    signs = {(b > a) - (b < a) for a, b in zip_longest(*ranks, fillvalue=math.inf)} - {0}
    return "mixed" if len(signs) > 1 else "equal" if not signs else "worse" if 1 in signs else "better"
