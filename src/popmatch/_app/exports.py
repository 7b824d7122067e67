"""A newer export of a table: knowing it by its columns, and telling what it changes."""

from typing import Any, NamedTuple

import popmatch as pm

from .._folder.work import Files, staged
from .._results.particulars import named_rows
from .draft import SIDES, Draft

#: The share of a table's headings that a newer export must have too.
_ALIKE = 0.7
#: Whom the rows of each section are about, unless it says otherwise.
_ROWS = {"left": 0, "left_quotas": 0, "roster": 0, "right": 1, "right_quotas": 1}
#: The field of each side that names those who have gone.
GONE = {"left": "withdrawn", "right": "cancelled"}


class Difference(NamedTuple):
    """What a newer table says of the members of one side."""

    file: str
    side: str
    new: list[str]
    gone: list[str]
    changed: list[str]
    #: Those who have gone, and were set down as such because another table or a rule still names them.
    set_aside: list[str]
    #: Those who are new in the table, and still count as withdrawn or cancelled.
    still_out: list[str]


def older_version(draft: Draft, name: str, data: bytes) -> str | None:
    """The table in use that has the same columns as this file."""
    shares: dict[str, float] = {}
    for section in draft.reading.tables if draft.reading else ():
        entries = draft.fields[section]
        if (old := entries["file"]) in draft.files and old != name:
            before = _first_row({old: draft.files[old]}, entries)
            after = _first_row({name: data}, entries)
            if before and 2 * len(before & after) > len(after):
                shares[old] = max(shares.get(old, 0), len(before & after) / len(before))
    # Where both sides have the same headings, the names of the files decide.
    role = pm.Recipe.section_for(name)
    alike = [old for old, share in shares.items() if share >= _ALIKE]
    return max(alike, key=lambda old: (shares[old], pm.Recipe.section_for(old) == role), default=None)


def _first_row(file: Files, entries: dict[str, Any]) -> set[str]:
    """The cells at the top of the table that these fields place in the file, or else in its only sheet."""
    (name,) = file
    with staged(file) as folder:
        for keys in (("sheet", "skip", "turned"), ("skip", "turned")):
            fields = {key: entries[key] for key in keys if key in entries} | {"file": name, "header": False}
            view = pm.Recipe({"left": fields}, folder, confined=True).inspect(1).tables["left"]
            if view.rows:
                return {cell.casefold() for cell in view.rows[0] if cell}
    return set()


def carried_on(before: Draft, after: Draft) -> Draft:
    """The draft with its newer tables, in which nobody who has gone stands in the way.

    What they change is left in its results, under "differences".
    """
    found = _differences(before, after)
    if after.reading is not None and any(fault.code == "unknown-name" for fault in after.reading.faults):
        fields, aside = after.edit(), []
        unknown = {(fault.side, fault.name) for fault in after.reading.faults}
        is_cut_short = any(fault.code == "more" for fault in after.reading.faults)
        for each in found:
            names = [name for name in each.gone if is_cut_short or (each.side, name) in unknown]
            own = fields[each.side].get(GONE[each.side], [])
            if names:
                fields[each.side][GONE[each.side]] = list(dict.fromkeys([*own, *names]))
            aside.append(each._replace(set_aside=names))
        if any(each.set_aside for each in aside):
            # A guess that stumbled over their names may now succeed.
            unsettled = [x for x in after.reading.tables if x not in after.settled]
            after, found = Draft.read(after.files, fields, after.settled, unsettled), aside
    after.results["differences"] = found
    return after


def _differences(before: Draft, after: Draft) -> list[Difference]:
    def content(draft: Draft, section: str) -> bytes | None:
        return draft.files.get(draft.fields.get(section, {}).get("file", ""))

    replaced = [
        x for x in _ROWS if content(before, x) and content(after, x) not in (None, content(before, x))
    ]
    if before.reading is None or after.reading is None:
        return []
    old_tables, new_tables = before.reading.tables, after.reading.tables
    found = []
    for section in replaced:
        entries = after.fields[section]
        if section not in old_tables or section not in new_tables:
            continue
        old, new = _rows(old_tables[section], before.fields[section]), _rows(new_tables[section], entries)
        if old and new:
            side = entries.get("rows", SIDES[_ROWS[section]])
            out = after.fields.get(side, {}).get(GONE[side], ())
            added, gone = [x for x in new if x not in old], [x for x in old if x not in new]
            changed = [x for x in new if x in old and new[x] != old[x]]
            found.append(
                Difference(entries["file"], side, added, gone, changed, [], [x for x in added if x in out])
            )
    return found


def _rows(view: pm.TableView, entries: dict[str, Any]) -> dict[str, list[dict[str, str]]]:
    """For each name, the cells of its rows that the allocation uses."""
    used = [c for c, use in enumerate(view.uses) if use and use != "name"]
    found: dict[str, list[dict[str, str]]] = {}
    for name, row in named_rows(view, entries):
        found.setdefault(name, []).append({view.keys[c]: row[c] for c in used if row[c]})
    return found
