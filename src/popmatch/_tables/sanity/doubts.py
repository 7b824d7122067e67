"""Signs that a guessed reading is not the user's market. A recipe is never overruled by them."""

from ..._base.messages import Remedy, say
from ..apply.market import Applied
from ..faults import Fault
from ..recipe.fields import Fields
from .people import of_namesakes, of_people, of_repeats, of_roster, of_sums
from .places import of_columns, of_places
from .signs import doubt


def doubts(applied: Applied, fixed: Fields) -> list[Fault]:
    """Each says what was seen. One with no advice means that its table was not understood."""
    found = []
    for s, side in enumerate(applied.sides):
        if applied.lists is None or (plan := side.plan) is None:
            continue
        others, given = applied.sides[1 - s], fixed.get(plan.section, {})
        seen = [*of_people(side, plan, given), *of_repeats(side, plan, given)]
        seen += of_namesakes(plan, given)
        if "columns" not in given:
            seen += of_columns(plan, others)
        if others.is_inferred:
            seen += of_places(side, plan, others.roster.names, applied.lists[0], given)
        found += seen
    for side, listing in zip(applied.sides, reversed(applied.lists or ()), strict=False):
        found += of_sums(side, listing)
    found += of_roster(applied, fixed)
    for plan in applied.plans.values():
        failed = [(r, c) for r, c in plan.sheet.broken() if c not in plan.uses and c not in plan.ignored]
        for r, c in failed[:10]:
            advice = say("mend it, or give {}", plan.remedy("ignore", [plan.table.key(c)]))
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
