"""Both sides and their rules, from the sheets that a recipe names and as it says."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._base import progress
from ..._base.messages import Caution, Remedy, say
from ..._base.words import count, listing, quote, suggestion
from ..._model.graph import SIDES, Ints
from ..._model.lists import Lists
from ..._model.rules import with_roster
from ..cells.sheet import Sheet, folded
from ..faults import Note, collecting, of_section
from ..recipe.fields import Fields
from ..whole import Whole
from . import quotas, rules
from .named import spellings
from .plan import Log, Plan, renamed
from .priority import standings
from .side import SideTable


class Applied:
    """What the tables hold, as far as they could be read. `log` has what is wrong with them."""

    def __init__(
        self,
        fields: Fields,
        sheets: Mapping[str, Sheet],
        whole: Whole | None,
        log: Log,
        numbers: Mapping[str, int],
    ) -> None:
        """A side whose names are all among the `numbers` is named by those."""
        self._numbers = numbers
        self.fields, self.log, self.whole = fields, log, whole
        self.plans: dict[str, Plan] = {}
        self.sides = [SideTable(side, fields.get(side, {}), log) for side in SIDES]
        #: As submitted. The right's are empty if it does not rank.
        self.lists: tuple[Lists, Lists] | None = None
        self.priority: quotas.Floats | None = None
        self.expected: Ints = np.zeros(0, np.int32)
        self.locked: rules.Pairs = []
        self.forbidden: rules.Pairs = []
        self.groups: dict[str, Any] = {}
        for section, sheet in sheets.items():
            with collecting(section, log.faults):
                self.plans[section] = Plan(section, fields[section], sheet, log)
                log.faults += of_section(section, self.plans[section].problems)
        if not log.faults:
            with collecting("left", log.faults):
                self._read()

    @property
    def right_ranks(self) -> bool:
        return self.whole is not None or "right" in self.plans

    def _read(self) -> None:
        sides, plans = self.sides, self.plans
        if self.whole is None:
            self._take_names()
        else:
            for side, given in zip(sides, self.whole.lists, strict=True):
                side.add_names(list(map(str, given.names)))
        if "roster" in plans:
            self.expected = rules.roster(plans["roster"], sides[0])
        self._add_those_who_have_gone()
        left, right = (self._lists(s) for s in (0, 1))
        self.lists = left, right
        for side, lists in zip(sides, self.lists, strict=True):
            if side.plan and not len(lists.listed) and "unlisted" not in side.fields and not self.log.faults:
                side.plan.fault("no-rows", "no preferences were found in it")
        if "priority" in sides[0].fields:
            if self.right_ranks:
                problem = "is for places that do not rank, but the right side has preferences"
                self.log.fault("left", "conflict", say("{} {}", Remedy("left", "priority"), problem))
            else:
                self.priority = standings(sides[0], np.diff(left.start), self.expected)
        self.locked, self.forbidden = (
            rules.pairs(x, sides, plans, self.fields) for x in ("locked", "forbidden")
        )
        if "eligible" in plans:
            self.forbidden += rules.ineligible(plans["eligible"], sides)
        self.groups = rules.groups(sides, plans, self.fields, (left.names, right.names))

    def _add_those_who_have_gone(self) -> None:
        """Lists and rules may still name someone who was taken out of their own table."""
        for side in self.sides:
            names = list(
                dict.fromkeys([*side.fields.get("withdrawn", ()), *side.fields.get("cancelled", ())])
            )
            absent = [name for name, v in zip(names, side.numbers(names).tolist(), strict=True) if v < 0]
            for name in absent:
                hint = suggestion(name, side.roster.names)
                note = f"{quote(name)} is not in the tables{hint}, and is taken to have gone already."
                self.log.notes.append(Caution(note) if hint else note)
            if absent:
                side.add_names(absent)

    def _take_names(self) -> None:
        """Give each side its names, its lists and the rows that hold its quotas."""
        sides, plans = self.sides, self.plans
        for s, side in enumerate(sides):
            if plan := plans.get(side.side):
                progress.report(f"reading {plan.sheet.source}")
                others = (
                    x.sheet.texts for x in plans.values() if x is not plan and x.sheet is not plan.sheet
                )
                side.read(plan, set() if plan.has_numbers else self._declared(1 - s), others)
        for side in sides:
            if plan := plans.get(f"{side.side}_quotas"):
                side.add_table(plan)
        if not plans.keys() & {"right", "right_quotas"} and (declared := plans["left"].sheet.declared):
            sides[1].add_names(list(dict.fromkeys(renamed(declared, sides[1].fields))))
        elif not plans.keys() & {"right", "right_quotas"}:
            names = sides[0].listed_names(sides[1].fields)
            sides[1].add_names(names)
            sides[1].is_inferred = True
            seats = "" if "capacity" in sides[1].fields else ", with one seat each"
            listed = f"{count(len(names), 'name')} listed{seats} ({listing(names)})"
            taken = f"With no table of places, they are the {listed}"
            advice = say("{} gives capacities, and catches misspellings.", Remedy("right_quotas", "file"))
            self.log.notes.append(Note.advising(f"{taken}.", advice))
        for s, side in enumerate(sides):
            if side.plan:
                self._add_own_rows(side.plan, s)

    def _declared(self, s: int) -> set[str]:
        """The folded names that side `s`'s own tables declare, and their other spellings."""
        plans = filter(None, map(self.plans.get, (SIDES[s], f"{SIDES[s]}_quotas")))
        names = [name for plan in plans for name in plan.axis(owners=True)]
        if names:
            names += (x for pair in self.sides[s].fields.get("rename", {}).items() for x in pair)
        return spellings(names) if self.plans[SIDES[1 - s]].fields.get("split") else set(folded(names)) - {""}

    def _add_own_rows(self, plan: Plan, s: int) -> None:
        """The other columns of side `s`'s table are about those in its column of names, or the partners."""
        first, data = s ^ plan.is_flipped, plan.table.data
        of_partner = set(plan.table.select(plan.fields.get("of_partner", ()), "of_partner"))
        if plan.has_numbers:
            plan.details.insert(0, f"the rows are the {SIDES[first]} side")
        if plan.layout != "pairs" and first == s:
            self.sides[s].add_rows(plan, data, self.sides[s].owner, plan.facts)
            return
        for t, is_partner in ((first, False), (1 - first, True))[: 1 + (plan.layout == "pairs")]:
            facts = {field: c for field, c in plan.facts.items() if (c in of_partner) == is_partner}
            plan.details += (f"{plan.table.label(c)} is about the {SIDES[t]} side" for c in facts.values())
            if facts or (t == 0 and "priority" in self.sides[0].fields):
                names, which = plan.beside if is_partner else plan.down
                self.sides[t].add_rows(plan, data, self.sides[t].numbers(names)[which], facts)

    def _lists(self, s: int) -> Lists:
        side, others = self.sides[s], self.sides[1 - s]
        if self.whole is None:
            lists = side.lists(others)
            if self._numbers and all(name in self._numbers for name in side.roster.names):
                lists = lists._replace(names=[self._numbers[name] for name in side.roster.names])
            capacity, minimum = quotas.quotas(side, len(others.roster.names))
        else:
            lists = self.whole.lists[s]
            if new := side.roster.names[len(lists.names) :]:
                lists = with_roster(lists, new)[0]
            capacity, minimum = quotas.overridden(side, lists, len(others.roster.names))
        return lists._replace(capacity=capacity, minimum=minimum)
