"""Step 3: the rules, and demand against seats."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from flask import Blueprint, abort, render_template, request, url_for
from werkzeug import Response

import popmatch as pm

from .._folder.work import USUAL_RUN, Fields
from . import edits, settings
from .draft import Draft
from .session import current

pages = Blueprint("rules", __name__, url_prefix="/rules")

_ROWS_SHOWN = 100
#: The lists of the recipe that boxes tick, and the words for a change to each.
_TICKED = {
    ("left", "critical"): "change who must be placed",
    ("right", "may_close"): "change what may close",
    ("run", "even"): "change whose loads are even",
}


class Demand(NamedTuple):
    name: str
    #: How many have it as their first choice, with a share for a tie, and how many accept it.
    first: float
    listed: int
    capacity: int
    minimum: int


@pages.get("")
def page() -> str:
    session = current()
    draft, query = session.draft, request.args.get("q", "").strip()
    facts = session.need("demand", "Counting the demand", lambda: _facts(draft), "reading.page")

    def is_wanted(name: object) -> bool:
        return query.casefold() in str(name).casefold()

    return render_template(
        "rules.html",
        **facts,
        market=draft.market,
        fields=draft.edit(),
        query=query,
        most=_ROWS_SHOWN,
        found=[row for row in facts["demand"] if is_wanted(row.name)],
        groups=[
            (name, group)
            for name, group in draft.market.groups.items()
            if any(map(is_wanted, [name, *group.places]))
        ],
        control=lambda section, field: settings.control(draft, section, field),
    )


def _facts(draft: Draft) -> dict[str, Any]:
    assert draft.reading is not None
    market, lists = draft.market, draft.reading.lists().values()
    first: dict[str, float] = defaultdict(float)
    for tier in (tier for tiers in lists for tier in tiers[:1]):
        for place in tier:
            first[place] += 1 / len(tier)
    listed = Counter(place for tiers in lists for tier in tiers for place in tier)
    left, right = market.left, market.right
    demand = [Demand(x, first[x], listed[x], right.capacity[x], right.minimum[x]) for x in right.names]
    seats = sum(right.capacity.values())
    for group in market.groups.values():
        if group.capacity is not None:
            seats -= max(0, sum(right.capacity[place] for place in group.places) - group.capacity)
    try:
        shortages, faults = pm.shortages(market), ()
    except pm.InputError as error:
        shortages, faults = [], error.faults  # type: ignore[assignment]
    silent = set(market.roster)
    return {
        "demand": sorted(demand, key=lambda row: (-row.first, -row.listed)),
        "wanted": sum(left.capacity.values()),
        "seats": seats,
        "has_tied_firsts": any(len(tiers[0]) > 1 for tiers in lists if tiers),
        "critical": [name for name in left.names if left.minimum[name]],
        "hopeless": [
            x for x in left.names if left.capacity[x] and not left.preferences[x] and x not in silent
        ],
        "shortages": shortages,
        "faults": faults,
    }


@pages.post("/add")
def add() -> Response:
    draft, fields = current().draft, current().draft.edit()
    return _change(edits.apply(draft, fields, request.form), fields)


@pages.post("/remove")
def remove() -> Response:
    """Take one entry out of a list or a table of the recipe."""
    fields, names = current().draft.edit(), request.form.getlist("name")
    section, field = request.form["section"], request.form["field"]
    entries, entry = fields.get(section, {}).get(field), names if field == "pairs" else request.form["name"]
    if not isinstance(entries, list | dict) or entry not in entries:
        raise pm.InputError("That was removed already.")
    if isinstance(entries, list):
        entries.remove(entry)
    else:
        del entries[entry]
    if field == "places":
        for quota in ("capacity_of", "minimum_of"):
            fields[section].get(quota, {}).pop(entry, None)
    fields[section] = {key: value for key, value in fields[section].items() if value not in ([], {})}
    return _change(f"take back the rule for {' and '.join(names)}", fields)


@pages.post("/set")
def set_field() -> Response:
    fields = current().draft.edit()
    settings.put(fields, request.form["section"], request.form["field"], request.form["value"])
    return _change("change a rule for everyone", fields)


@pages.post("/quota")
def set_quota() -> Response:
    fields, (section, field, name) = (
        current().draft.edit(),
        (request.form[x] for x in ("section", "field", "name")),
    )
    if section not in ("right", "groups") or field not in ("capacity_of", "minimum_of"):
        abort(400)
    quotas, value = fields[section].setdefault(field, {}), settings.number(request.form["value"])
    if value == "":
        quotas.pop(name, None)
    else:
        quotas[name] = _whole(value, may_be_unlimited=field == "capacity_of")
    return _change(f"change the {'seats' if field == 'capacity_of' else 'minimum'} of {name}", fields)


@pages.post("/tick")
def tick() -> Response:
    """Put a name, or "all", in a list of the recipe or take it out."""
    fields, (section, field, name) = (
        current().draft.edit(),
        (request.form[x] for x in ("section", "field", "name")),
    )
    if (section, field) not in _TICKED:
        abort(400)
    names = [x for x in fields[section].pop(field, ()) if x != name] + [name] * ("value" in request.form)
    fields[section] |= {field: names} if names else {}
    return _change(_TICKED[section, field], fields)


@pages.post("/group")
def add_group() -> Response:
    draft, name = current().draft, request.form["name"].strip()
    fields, place = draft.edit(), edits.known(draft, "right", request.form["right"])
    if not name:
        raise pm.InputError("The supervisor needs a name.")
    fields["groups"].setdefault("places", {}).setdefault(name, []).append(place)
    return _change(f"put {place} under {name}", fields)


@pages.post("/run")
def set_run() -> Response:
    fields = current().draft.edit()
    if request.form["field"] in ("best", "effort"):
        # They are about a search, which keeps the ties.
        fields["run"] = USUAL_RUN | fields["run"] | {"ties": "keep"}
    settings.put(fields, "run", request.form["field"], request.form["value"])
    if request.form["field"] == "best" and "ranks_first" in fields["run"]:
        settings.put(fields, "run", "ranks_first", request.form["value"])
    return _change("change the search", fields)


def _whole(value: object, *, may_be_unlimited: bool) -> object:
    if (isinstance(value, int) and value >= 0) or (may_be_unlimited and value == "unlimited"):
        return value
    raise pm.InputError(f'Give a whole number from 0, not "{value}".')


def _change(words: str, fields: Fields) -> Response:
    draft = current().draft
    page = url_for(".page", q=request.args.get("q") or None)
    return current().change(words, lambda: edits.checked(draft, fields), page)
