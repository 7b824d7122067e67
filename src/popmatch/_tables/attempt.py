"""One reading of some files, from their cells to the market or to what stands in its way."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from .._api.market import Market, renoted
from .._base.errors import InputError
from .._base.messages import Remedy, say
from .._base.words import show
from .._model.graph import SIDES
from .apply.market import Applied
from .apply.plan import Log, Plan
from .assemble import assemble
from .cells.sheet import Sheet
from .cells.sources import Files
from .faults import Fault, advised, amended, collecting, fault, is_question, of_section
from .recipe.fields import TABLES, Fields
from .recipe.options import PLACES
from .recipe.overlay import overlay, with_files
from .whole import Whole

#: Reads a recipe's [market], and adds to the notes. None stands for a workbook with a sheet for each table.
WholeReader = Callable[[Mapping[str, Any], Files, list[str]], Whole | None]

#: More faults than this suggest that a table was misunderstood.
_FEW_FAULTS = 10


class Attempt:
    """The `options` are laid over the `fields`. If `guessing`, what they leave open is guessed; otherwise
    only a table that an option adds is. `self.fields` is the recipe that results, even if there are `faults`.
    """

    def __init__(
        self,
        fields: Fields,
        options: Mapping[str, Any],
        files: Files,
        read_whole: WholeReader,
        *,
        guessing: bool,
    ) -> None:
        self.fields, self.files = with_files(fields, options), files
        self.faults: list[Fault] = []
        self.notes: list[str] = []
        self.sheets: dict[str, Sheet] = {}
        self.applied: Applied | None = None
        self._whole: Whole | None = None
        #: The sections whose tables are guessed.
        self.guessed: set[str] = set()
        with collecting("market" if "market" in self.fields else "left", self.faults):
            self._open(fields, options, read_whole, guessing)
        if self.faults:
            return
        if self.guessed:
            self._guess(options.get("cells"))
        else:
            self._apply(self.fields)
            self.faults += self.applied.log.faults if self.applied else ()
        self.faults[:0] = (
            fault(
                "unchecked",
                doubt,
                f"once that is checked, delete unchecked in [{section}]",
                section=section,
                field="unchecked",
            )
            for section in TABLES
            if section not in self.guessed
            for doubt in self.fields.get(section, {}).get("unchecked", ())
        )

    def _open(
        self, before: Fields, options: Mapping[str, Any], read_whole: WholeReader, guessing: bool
    ) -> None:
        fields, files = self.fields, self.files
        if "file" in fields.get("market", ()):
            if tables := [x for x in TABLES[:4] if "file" in fields.get(x, ())]:
                problem = say("give a whole market or tables such as {}, not both", Remedy(tables[0], "file"))
                raise InputError(fault("conflict", problem))
            given = {key: options[key] for key in ("encoding", "separator", "capacities") if key in options}
            self._whole = read_whole(fields["market"] | given, files, self.notes)
            if self._whole is None:
                self._share_out(options, guessing)
        elif "file" not in fields.get("left", ()):
            raise InputError("a recipe needs a file in [left], or one in [market]")
        overlay(fields, options, self.notes, guessing=guessing)
        tables = [section for section in TABLES if "file" in fields.get(section, ())]
        self.guessed = {x for x in tables if guessing or "file" not in before.get(x, ())}
        for section in sorted(self.guessed):
            fields[section].pop("unchecked", None)
            with collecting(section, self.faults):
                if (
                    "sheet" not in fields[section]
                    and files.pages(fields[section]["file"])
                    and not self.faults
                ):
                    from .guess.sheets import choose

                    fields[section]["sheet"] = choose(section, fields[section]["file"], files)
        if not self.faults:
            self.sheets = files.sheets(fields, self.faults)
            for section in self.sheets.keys() & SIDES:
                fields[section] = self.sheets[section].fields | fields[section]
            self.notes += dict.fromkeys(note for sheet in self.sheets.values() for note in sheet.notes)

    def _share_out(self, options: Mapping[str, Any], guessing: bool) -> None:
        """Give each sheet of the workbook its section."""
        from .guess.sheets import share_out

        if not guessing:
            raise InputError(
                "[market] is for a whole market: give this workbook's sheets to [left] and the like"
            )
        named = {
            section: x["sheet"] for section, x in self.fields.items() if "sheet" in x and "file" not in x
        }
        named |= {str(PLACES[key][0]): value for key, value in options.items() if PLACES[key][1] == "sheet"}
        file = self.fields.pop("market")["file"]
        for section, entries in share_out(file, named, self.files, self.notes, self.faults).items():
            if "file" not in self.fields.get(section, ()):
                self.fields[section] = entries | self.fields.get(section, {})
        for one in self.faults:
            self.fields.setdefault(one.section or "left", {}).setdefault("file", file)

    def _apply(self, fields: Fields) -> None:
        self.applied = Applied(fields, self.sheets, self._whole, Log(), self.files.numbers)
        if self.applied.lists is not None:
            self._whole = assemble(self.applied, self.files)

    def _guess(self, cells: str | None) -> None:
        from .guess.propose import Proposal
        from .sanity.doubts import doubts, of_right_grid

        fixed, names = self.fields, self._whole and [list(map(str, side.names)) for side in self._whole.lists]
        proposal = Proposal(fixed, self.sheets, cells, names)
        settled = {section: fixed[section] for section in self.sheets if section not in self.guessed}
        self.fields, self.sheets = proposal.fields | settled, proposal.sheets
        if (
            "group_column" in (guessed := proposal.fields.get("right_quotas", {}))
            and "groups" in self.guessed
        ):
            self.fields["right_quotas"].setdefault("group_column", guessed["group_column"])
        self.guessed |= self.sheets.keys() - settled.keys()
        questions = [question for question in proposal.questions if question.section in self.guessed]
        trial = {
            x: entries | (proposal.trial.get(x, {}) if x in self.guessed else {})
            for x, entries in self.fields.items()
        }
        self._apply(trial)
        assert self.applied is not None
        seen = [doubt for doubt in doubts(self.applied, fixed) if doubt.section in self.guessed]
        faults = self.applied.log.faults
        if questions:
            # A fault of the trial may come from its stand-ins, but then the reading is still in doubt.
            if any(question.field != "cells" for question in questions):
                seen = [doubt for doubt in seen if not doubt.advice]
            faults = [fault for fault in faults if fault.field == "words" and self.applied.lists is not None]
        for doubt in (
            *seen,
            *(x for x in questions if x.field not in proposal.trial.get(str(x.section), ())),
        ):
            self.fields[str(doubt.section)].setdefault("unchecked", []).append(str(advised(doubt, "")))
        self.faults = self._advised([*seen, *questions, *faults], seen)
        if self.faults and "right" in self.guessed:
            self.faults[:0] = of_right_grid(self.applied)

    def _advised(self, faults: list[Fault], doubts: list[Fault]) -> list[Fault]:
        """An option is advised only for a table that is otherwise understood. Another one is shown."""
        assert self.applied is not None
        result: list[Fault] = []
        for section in dict.fromkeys(one.section for one in faults):
            own = [fault for fault in faults if fault.section == section]
            plan = self.applied.plans.get(str(section))
            strange = sum(fault.field is None and fault.row is not None for fault in own)
            is_lost = any(doubt.section == section and not doubt.advice for doubt in doubts)
            is_lost |= (
                plan is not None and strange > _FEW_FAULTS and 2 * strange >= min(len(plan.table.data), 900)
            )
            if is_lost and plan is not None and section in self.guessed:
                plain = (
                    x if x.field == "unchecked" else amended(advised(x, ""), field=None)
                    for x in own
                    if x.row or x.field == "unchecked"
                )
                own = [_not_understood(plan), *list(plain)[:_FEW_FAULTS]]
            if any(doubt.section == section for doubt in doubts):
                # Keeping one of two rows would only hide what is in doubt.
                own = [fault for fault in own if fault.field != "repeats" and fault.code != "more"]
            result += own
        return result

    def questions(self) -> list[Fault]:
        """For a draft: the faults that a field would settle, and the fields that are still missing."""
        found = list(filter(is_question, self.faults))
        asked = {(fault.section, fault.field) for fault in found}
        for section, sheet in self.sheets.items() if found else ():
            with suppress(InputError):
                plan = Plan(section, self.fields[section], sheet, Log())
                missing = [x for x in of_section(section, plan.problems) if (section, x.field) not in asked]
                if missing and "layout" not in plan.fields:
                    problem = f"Which columns hold the preferences?{_first_rows(sheet)}"
                    missing.append(fault("missing-field", problem, section=section, field="columns"))
                found += (fault for fault in missing if fault.field)
        return found

    @cached_property
    def market(self) -> Market | None:
        """None if there are faults, to which making the market may add."""
        if self.faults or self.applied is None or self._whole is None:
            return None
        from .sanity import cautions

        applied = self.applied
        notes = [plan.note() for plan in applied.plans.values()] + self.notes + applied.log.notes
        self.notes = notes + list(cautions.of_tables(applied))
        with collecting("left", self.faults):
            market = self._whole.market(self.fields, self.notes)
            self.notes += cautions.of_market(applied, market)
            return renoted(market, self.notes)
        return None


def _first_rows(sheet: Sheet) -> str:
    rows = (" | ".join(cell[:30] for cell in row[:10]) + " | ..." * (len(row) > 10) for row in sheet.rows[:4])
    return "\n      ".join([" It starts:", *map(show, rows)])


def _not_understood(plan: Plan) -> Fault:
    problem = f"this table was not understood. It was taken as {plan.summary()}.{_first_rows(plan.sheet)}"
    return plan.sheet.fault("not-understood", problem, section=plan.section)
