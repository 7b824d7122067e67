"""Signs that a guessed reading is not the user's market. A recipe is never overruled by them."""

from collections.abc import Mapping

from ..._base.messages import Remedy, say
from .. import numbers
from ..apply.market import Applied
from ..apply.numbered import zero_advice
from ..apply.plan import KINDS
from ..cells.sheet import Sheet
from ..faults import Advice, Fault
from ..recipe.fields import Fields
from .people import of_namesakes, of_people, of_repeats, of_roles, of_roster, of_sums
from .places import of_columns, of_places, of_short_header, of_ties
from .signs import doubt, sample, share
from .supervisors import of_supervisors


def doubts(applied: Applied, fixed: Fields) -> list[Fault]:
    """Each says what was seen. `fixed` has the fields that the user gave, which settle some."""
    found = []
    for s, side in enumerate(applied.sides):
        if applied.lists is None or (plan := side.plan) is None:
            continue
        others, given = applied.sides[1 - s], fixed.get(plan.section, {})
        seen = [*of_people(side, plan, given), *of_repeats(side, plan, given)]
        seen += of_namesakes(plan, given)
        if "columns" not in given:
            seen += of_columns(plan, others)
        if "header" not in given:
            seen += of_short_header(plan)
        if plan.has_free_costs:
            problem = "its numbers look like costs, among which a 0 would be the best"
            seen.append(
                plan.sheet.fault(
                    "which-meaning", problem, zero_advice(plan), section=plan.section, field="zero"
                )
            )
        seen += of_ties(plan, applied.lists[s], given)
        if others.is_inferred:
            seen += of_roles(plan, given)
            seen += of_places(side, plan, others.roster.names, applied.lists[0], given)
        found += seen
    for side, listing in zip(applied.sides, reversed(applied.lists or ()), strict=False):
        found += of_sums(side, listing)
    found += of_roster(applied, fixed)
    for plan, field, problem in of_supervisors(applied):
        if field not in fixed.get(plan.section, ()):
            found.append(doubt(plan, problem))
    for plan in applied.plans.values():
        failed = [(r, c) for r, c in plan.sheet.broken() if c not in plan.uses and c not in plan.ignored]
        for r, c in failed[:10]:
            advice: Advice = ["mend it", plan.remedy("ignore", [plan.table.key(c)])]
            found.append(doubt(plan, plan.sheet.cell(r, c), advice, r, c))
    return found


def of_right_grid(applied: Applied) -> list[Fault]:
    """The places' table was taken for a grid of rankings, though it names none of those who chose."""
    plan, left = applied.plans.get("right"), applied.sides[0]
    if plan is None or plan.layout != "grid" or "right_quotas" in applied.plans or not left.respondents:
        return []
    if any(
        v is not None and v < left.respondents for v in left.roster.find_all([*plan.across, *plan.down[0]])
    ):
        return []
    advice = say("if it has only the places' quotas, give it as {}", Remedy("right_quotas", "file"))
    return [plan.sheet.fault("ranks-nobody", "it names none of those who chose", advice, section="right")]


def is_unconfirmed(applied: Applied, fixed: Fields) -> bool:
    """Whether the left's layout rests on the guess alone: no header announces it, no table confirms it."""
    plan = applied.plans.get("left")
    if plan is None or applied.lists is None or not applied.sides[1].is_inferred:
        return False
    return plan.layout != "choices" and fixed["left"].keys().isdisjoint(("layout", "question"))


def of_answers(applied: Applied, fixed: Fields, sheets: Mapping[str, Sheet]) -> list[Fault]:
    """An answer, such as which number is best, must not be what makes a wrong layout acceptable."""
    from ..rivals.opinion import clear_rival

    plan = applied.plans["left"]
    if (rival := clear_rival(plan, sheets, fixed)) is None:
        return []
    cells = [cell for c in plan.columns[:20] for cell in sample(plan, c)[:20]]
    is_same = rival.get("columns") == list(map(plan.table.key, plan.columns))
    if is_same and plan.fields.get("cells") == "scores" and share(cells, numbers.number) > 0.5:
        # Scores under P1, P2 and P3 look just like choices of numbered places, so this is only a warning.
        return []
    return [doubt(plan, f"it was taken as {KINDS[str(plan.layout)]}, but another reading fits much better")]
