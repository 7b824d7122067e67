"""One reading of some files, from their cells to the market or to what stands in its way."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from .._base.errors import InputError
from .._base.messages import Remedy, say
from .._model.graph import SIDES
from .apply.market import Applied
from .apply.plan import Log
from .assemble import assemble
from .cells.sheet import Sheet
from .cells.sources import Files
from .faults import Fault, advised, collecting, fault
from .recipe.fields import OF_SIDE, SECTIONS, TABLES, Fields, checked_value
from .recipe.options import PLACES, option_for
from .recipe.overlay import overlay, put, with_files
from .whole import Whole

#: Reads a recipe's [market], and adds to the notes. None stands for a workbook with a sheet for each table.
WholeReader = Callable[[Mapping[str, Any], Files, list[str]], Whole | None]

#: More faults than this suggest that a table was misunderstood.
_FEW_FAULTS = 10
#: The fields that say what cells mean, and nothing of where they are.
_ANSWERS = ("cells", "words", "empty", "zero", "repeats", "split")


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
        self._given, self._options, self._guessing = fields, options, guessing
        self._read_whole = read_whole
        self.fields, self.files = with_files(fields, options), files
        self.faults: list[Fault] = []
        self.notes: list[str] = []
        self.sheets: dict[str, Sheet] = {}
        self.applied: Applied | None = None
        #: The lists and the rules, as far as they could be read.
        self.whole: Whole | None = None
        #: The sections whose tables are guessed.
        self.guessed: set[str] = set()
        with collecting("market" if "market" in self.fields else "left", self.faults):
            self._open(fields, options, read_whole, guessing)
        #: The fields before any were guessed, and the sheets before the guess moved any.
        self.fixed, self.opened = self.fields, self.sheets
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

    def retry(self, remedies: Iterable[Remedy], *, by_option: bool = False) -> "Attempt":
        """The attempt with these edits. `by_option` makes each through its option, if the user gave any."""
        fields = {section: dict(entries) for section, entries in self._given.items()}
        options = dict(self._options)
        for section, field, given in remedies:
            if field not in SECTIONS[section]:
                continue
            value, key = checked_value(field, given, SECTIONS[section][field]), option_for(section, field)
            if key and by_option and self._options:
                options[key] = options[key] + value if field == "empty" and key in options else value
            elif (section, field) == ("right_quotas", "file"):
                # The places' table is given again, for their quotas alone.
                options = {key: x for key, x in options.items() if key != "right"} | {section: value}
                fields["right"] = {key: x for key, x in fields.get("right", {}).items() if key in OF_SIDE}
            elif field == "file":
                options[section] = value
            else:
                put(fields.setdefault(section, {}), field, value)
        return Attempt(fields, options, self.files, self._read_whole, guessing=self._guessing)

    def _open(
        self, before: Fields, options: Mapping[str, Any], read_whole: WholeReader, guessing: bool
    ) -> None:
        fields, files = self.fields, self.files
        if "file" in fields.get("market", ()):
            if tables := [x for x in TABLES[:4] if "file" in fields.get(x, ())]:
                problem = say("give a whole market or tables such as {}, not both", Remedy(tables[0], "file"))
                raise InputError(fault("conflict", problem))
            given = {key: options[key] for key in ("encoding", "separator", "capacities") if key in options}
            self.whole = read_whole(fields["market"] | given, files, self.notes)
            if self.whole is None:
                self._share_out(options, guessing)
        elif "file" not in fields.get("left", ()):
            raise InputError("a recipe needs a file in [left], or one in [market]")
        overlay(fields, options, self.notes, guessing=guessing)
        tables = [section for section in TABLES if "file" in fields.get(section, ())]
        self.guessed = {x for x in tables if guessing or "file" not in before.get(x, ())}
        for section in sorted(self.guessed):
            fields[section].pop("unchecked", None)
            with collecting(section, self.faults):
                is_open = fields[section].keys().isdisjoint(("sheet", "other_files"))
                if is_open and files.pages(fields[section]["file"]) and not self.faults:
                    from .guess.sheets import choose

                    fields[section]["sheet"] = choose(section, fields[section]["file"], files)
        if not self.faults:
            self.sheets = files.sheets(fields, self.faults)
            for section in self.sheets.keys() & SIDES:
                if self.sheets[section].origins and fields[section].get("layout") == "columns":
                    # Each file's column has become a row.
                    del fields[section]["layout"]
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
        self.applied = Applied(fields, self.sheets, self.whole, Log(), self.files.numbers)
        if self.applied.lists is not None:
            self.whole = assemble(self.applied, self.files)

    def _guess(self, cells: str | None) -> None:
        from .guess.propose import Proposal
        from .sanity.doubts import doubts, is_unconfirmed, of_answers, of_right_grid

        fixed, names = self.fields, self.whole and [list(map(str, side.names)) for side in self.whole.lists]
        proposal = Proposal(fixed, self.sheets, cells, names)
        settled = {section: fixed[section] for section in self.sheets if section not in self.guessed}
        self.fields, self.sheets = proposal.fields | settled, proposal.sheets
        if (
            "group_column" in (guessed := proposal.fields.get("right_quotas", {}))
            and "groups" in self.guessed
        ):
            self.fields["right_quotas"].setdefault("group_column", guessed["group_column"])
        self.guessed |= self.sheets.keys() - settled.keys()
        self._apply(
            {
                x: own | (proposal.trial.get(x, {}) if x in self.guessed else {})
                for x, own in self.fields.items()
            }
        )
        assert self.applied is not None
        questions = [question for question in proposal.questions if question.section in self.guessed]
        seen = [doubt for doubt in doubts(self.applied, fixed) if doubt.section in self.guessed]
        if questions:
            # What a 0 means is asked once it is known which number is best.
            seen = [doubt for doubt in seen if doubt.field != "zero"]
        is_answered = cells or not fixed.get("left", {}).keys().isdisjoint(_ANSWERS)
        if is_answered and not seen and "left" in self.guessed and is_unconfirmed(self.applied, fixed):
            seen += of_answers(self.applied, fixed, self.sheets)
        # A draft must not pass for a recipe, even where no field is left open.
        for doubt in [
            *seen,
            *(x for x in questions if x.field not in proposal.trial.get(str(x.section), ())),
        ]:
            self.fields[str(doubt.section)].setdefault("unchecked", []).append(str(advised(doubt, ())))
        faults = self.applied.log.faults
        if questions:
            # The trial's other faults may come from its stand-ins.
            faults = [one for one in faults if one.code == "unknown-word" and self.applied.lists is not None]
        self.faults = [
            *seen,
            *questions,
            *self._of_cells(faults, {doubt.section for doubt in seen if doubt.code == "doubt"}),
        ]
        if self.faults and "right" in self.guessed:
            self.faults[:0] = of_right_grid(self.applied)

    def _of_cells(self, faults: list[Fault], doubted: set[str | None]) -> Iterator[Fault]:
        """The applier's faults, of which a table that was misunderstood gets only the first few."""
        assert self.applied is not None
        for section in dict.fromkeys(one.section for one in faults):
            own, plan = (
                [one for one in faults if one.section == section],
                self.applied.plans.get(str(section)),
            )
            strange = sum(one.field is None and one.row is not None for one in own)
            if section in doubted:
                # Keeping one of two rows would only hide what is in doubt.
                own = [one for one in own if one.field != "repeats" and one.code != "more"][:_FEW_FAULTS]
            elif (
                plan
                and section in self.guessed
                and _FEW_FAULTS < strange >= min(len(plan.table.data), 900) / 2
            ):
                problem = f"this table was not understood. It was taken as {plan.summary()}"
                own = [plan.sheet.fault("not-understood", problem, section=section), *own[:_FEW_FAULTS]]
            yield from own
