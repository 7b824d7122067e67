"""The restrictions of a JSON market, and what its closures are chosen for. These need version 3."""

from collections.abc import Mapping
from typing import Any

from .._engine.problem import Problem
from .._model.certificate.document import as_text
from .._model.graph import SIDES
from .._model.run import EVEN, OBJECTIVES, PROMISES
from .json_rules import is_pair, names

KEYS = ("published", "even", "closing_for")


def document(problem: Problem) -> dict[str, Any]:
    """Those that the market has. Ranks first is among the settings, which a table can hold too."""
    found = as_text({key: saved for key, saved in problem.terms.items() if key != "ranks_first"})
    if problem.aim is not None:
        found["closing_for"] = {"best": problem.aim.objective, "propose": SIDES[problem.aim.side]}
    return dict(found)


def parse(found: Mapping[str, Any], faults: list[str]) -> dict[str, Any]:
    """Those that the document has, as `Whole.restrictions` holds them."""
    given = {key: found[key] for key in KEYS if key in found}
    if "published" in given:
        published = given["published"] if isinstance(given["published"], dict) else {}
        pairs, promise = names(published.get("pairs")), published.get("promise", PROMISES[0])
        is_known = published.keys() <= {"pairs", "promise"} and promise in PROMISES
        if is_known and isinstance(pairs, list) and all(map(is_pair, pairs)):
            given["published"] = {"pairs": list(map(tuple, pairs)), "promise": promise}
        else:
            faults.append(
                f'"published" must hold "pairs" as [left, right], and a "promise": {", ".join(PROMISES)}'
            )
    even = given.get("even", [])
    if not (isinstance(even, list) and all(kind in EVEN for kind in even)):
        faults.append(f'"even" must be a list of some of {", ".join(EVEN)}')
    aims = [{"best": best, "propose": side} for best in OBJECTIVES for side in SIDES]
    if given.get("closing_for", aims[0]) not in aims:
        faults.append('"closing_for" must hold an objective under "best", and a side under "propose"')
    return given
