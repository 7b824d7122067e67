"""Which sheet of a workbook holds which table."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..._base.errors import InputError
from ..._base.messages import Remedy
from ..._base.words import listing, quote
from ..._model.graph import SIDES
from .. import vocabulary
from ..cells.sheet import folded
from ..cells.sources import Files
from ..faults import Fault, fault
from ..recipe.fields import TABLES, Fields

if TYPE_CHECKING:
    from ..cells.workbook import Page

_MAIN = ("left", "right", "left_quotas", "right_quotas")
_SHEETS_ADVISED = 4


def choose(section: str, file: str, files: Files) -> str | None:
    """The sheet for one table: the only one, or the one whose name fits. None if the file is no workbook."""
    if not (pages := files.pages(file)):
        return None
    visible = [page for page in pages if page.visible]
    tables = [page for page in visible if vocabulary.sheet_role(page.name) != "notes"] or visible
    fitting = tables if len(tables) == 1 else [page for page in tables if _role(page, section) == section]
    if len(fitting) != 1:
        raise InputError(_which(pages, section, files.label(file)))
    return fitting[0].name


def _role(page: "Page", wanted: str) -> str | None:
    is_groups = wanted == "groups" and (vocabulary.leaders(page.name) or page.name.lower() == "groups")
    return "groups" if is_groups else vocabulary.sheet_role(page.name)


def share_out(
    file: str, named: Mapping[str, str], files: Files, notes: list[str], faults: list[Fault]
) -> Fields:
    """The section for each sheet of a workbook that holds all the tables. The user has `named` some."""
    pages, source = files.pages(file) or [], files.label(file)
    found = {section: files.page(file, name) for section, name in named.items()}
    rest = [page for page in pages if page.visible and page not in found.values()]
    if "groups" not in found and (page := _groups(rest, found)):
        found["groups"] = page
        rest.remove(page)
    for section in TABLES:
        fitting = [page for page in rest if vocabulary.sheet_role(page.name) == section]
        if section not in found and len(fitting) > 1:
            faults.append(_which(fitting, section, source))
        elif section not in found and fitting:
            found[section] = fitting[0]
    critical: dict[str, Page] = {}
    for page in rest:
        if vocabulary.sheet_role(page.name) == "critical":
            critical.setdefault(SIDES[vocabulary.party(page.name) or 0], page)
    unused = [page for page in rest if page not in (*found.values(), *critical.values())]
    doubtful = [page for page in unused if vocabulary.sheet_role(page.name) != "notes"]
    if len(doubtful) == 1 and found.keys().isdisjoint(_MAIN):
        found["left"], doubtful = doubtful[0], []
    if "left" in named:
        # The user who names one sheet may not want the others, unless they are about those whom it lists.
        doubtful = [page for page in doubtful if _is_about_listed(page, found["left"])]
    for section in ("left", "right", "right_quotas"):
        # A sheet that is left over may be the table that is missing.
        is_missing = section == "left" or (
            doubtful and not ("left" in named and found.keys() & {"right", "right_quotas"})
        )
        if section not in found and is_missing and not faults:
            faults.append(_which(doubtful or pages, section, source))
    if skipped := [quote(page.name) for page in pages if page not in (*found.values(), *critical.values())]:
        notes.append(f"{source}: did not use the sheet{'s' * (len(skipped) > 1)} {listing(skipped)}.")
    fields: dict[str, dict[str, Any]] = {"left": {"file": file}}
    fields |= {section: {"file": file, "sheet": page.name} for section, page in found.items()}
    for side, page in critical.items():
        fields.setdefault(side, {})["critical_sheet"] = page.name
    return fields


def _groups(pages: list["Page"], found: Mapping[str, "Page"]) -> "Page | None":
    """A sheet of supervisors, if another sheet has the places and a column that says whose they are."""
    sheets = [page for page in pages if _role(page, "groups") == "groups"]
    places = [
        page for page in pages if vocabulary.sheet_role(page.name) in _MAIN[1::2] and page not in sheets
    ]
    for page in (*places, *filter(None, map(found.get, _MAIN[1::2]))):
        if (
            len(sheets) == 1
            and (sheet := page.peek())
            and any(map(vocabulary.is_leader, sheet.rows[sheet.top][1:]))
        ):
            return sheets[0]
    return None


def _is_about_listed(page: "Page", left: "Page") -> bool:
    sheet, own = page.peek(), left.peek()
    if sheet is None or own is None:
        return False
    listed = set(own.folded) - set(folded(own.column(0, range(len(own.rows))))) - {""}
    firsts = [like for like in folded(sheet.column(0, range(len(sheet.rows))[1:200])) if like]
    return 2 * sum(like in listed for like in firsts) > len(firsts)


def _which(pages: list["Page"], section: str, source: str) -> Fault:
    names = listing([quote(page.name) for page in pages], 20)
    doubt = (
        f"which of the sheets {names} is the {section.replace('_', ' ')} table"
        if len(pages) > 1
        else f"what the sheet {names} holds"
    )
    advice = [Remedy(section, "sheet", page.name) for page in pages[:_SHEETS_ADVISED] if page.visible]
    if not pages:
        return fault("no-rows", "it is empty", place=source, section=section, file=source)
    return fault(
        "which-sheet",
        f"it is not clear {doubt}",
        advice,
        place=source,
        section=section,
        field="sheet",
        file=source,
    )
