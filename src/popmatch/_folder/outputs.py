"""The results of some work, each as the bytes of its file."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from .._base.decoding import decode
from .._base.errors import InputError
from .._base.files import finish_writing
from .._results import letters
from .._results.particulars import particulars_of
from .._results.roll import Roll
from .._results.workbook import workbook
from .._tables.reading import TableView
from ..report import Report
from .publishing import is_announced, told_of_no_place
from .work import Files, Work, staged

WORKBOOK, REPORT, CERTIFICATE = "allocation.xlsx", "report.html", "certificate.json"
LETTERS, CHANGED_LETTERS = "letters.csv", "changed-letters.csv"
STAFF_LETTERS, CHANGED_STAFF_LETTERS = "supervisor-letters.csv", "changed-supervisor-letters.csv"
#: What is sent out, and so is kept with each publication.
SENT = (WORKBOOK, LETTERS, STAFF_LETTERS, CHANGED_LETTERS, CHANGED_STAFF_LETTERS)
RESULTS = (*SENT, CERTIFICATE, REPORT)

#: The file of each template, and its text where there is none.
TEMPLATES = {
    "applicant": ("templates/letter.txt", letters.TO_APPLICANT),
    "supervisor": ("templates/supervisor-letter.txt", letters.TO_SUPERVISOR),
}
#: The headings of the columns to carry, one on each line.
COLUMNS = "templates/columns.txt"


def template(files: Files, reader: str) -> str:
    """The text of the letter to an "applicant" or a "supervisor"."""
    name, usual = TEMPLATES[reader]
    return _text(files, name) if name in files else usual


class Outputs:
    """The results for the allocation with this `key` in a `report` on the `work` and its whole `tables`."""

    def __init__(self, work: Work, tables: Mapping[str, TableView], report: Report, key: str) -> None:
        self._work, self._tables, self._report, self._key = work, tables, report, key
        self._made: dict[str, bytes] = {}

    @cached_property
    def roll(self) -> Roll:
        files, fields = self._work
        allocation = self._report.allocation(self._key)
        chosen = _text(files, COLUMNS).split("\n") if COLUMNS in files else None
        particulars = particulars_of(allocation.matching.market, fields, self._tables, chosen)
        return Roll(allocation, particulars, is_announced(fields), told_of_no_place(self._work))

    @property
    def names(self) -> list[str]:
        """The results that there are for this work."""
        absent = [] if self.roll.is_announced else [CHANGED_LETTERS, CHANGED_STAFF_LETTERS]
        if self.roll.allocation.matching.goal == "stable":
            absent.append(CERTIFICATE)
        return [name for name in RESULTS if name not in absent]

    def letters(self, reader: str, *, changed_only: bool = False) -> list[letters.Letter]:
        """The letters to each "applicant" or "supervisor"."""
        write = letters.to_applicants if reader == "applicant" else letters.to_supervisors
        return write(self.roll, template(self._work.files, reader), changed_only=changed_only)

    def files(self, names: Iterable[str]) -> dict[str, bytes]:
        """Those of these results that there are."""
        return {name: self.file(name) for name in names if name in self.names}

    def file(self, name: str) -> bytes:
        if name not in self.names:
            why = "a stable allocation has none" if name == CERTIFICATE else "nothing was published yet"
            raise InputError(f"There is no {name}: {why}.")
        if name not in self._made:
            self._made[name] = self._make(name)
        return self._made[name]

    def _make(self, name: str) -> bytes:
        if name == WORKBOOK:
            return workbook(self.roll)
        if name == REPORT:
            return self._report.page(self._key, announced=self.roll.is_announced).encode()
        if name in (LETTERS, CHANGED_LETTERS):
            found = self.letters("applicant", changed_only=name == CHANGED_LETTERS)
            return letters.as_csv(found, ["name", "place", "choice", "reason", "letter"])
        if name in (STAFF_LETTERS, CHANGED_STAFF_LETTERS):
            found = self.letters("supervisor", changed_only=name == CHANGED_STAFF_LETTERS)
            return letters.as_csv(found, ["name", "address", *letters.OF_SUPERVISOR[1:], "letter"])
        certificate = self.roll.allocation.matching.certificate
        assert certificate is not None
        with staged({}) as folder:
            certificate.save(folder / name)
            finish_writing()
            return (folder / name).read_bytes()


def _text(files: Files, name: str) -> str:
    return decode(files[name], name, []).replace("\r\n", "\n")
