"""The app's words for the parts of a recipe."""

from typing import Any

import popmatch as pm

from .draft import Draft

_YES_NO = {True: "Yes", False: "No"}

#: For each field with a control: its label, and the words for its choices.
SETTINGS: dict[str, tuple[str, dict[Any, str]]] = {
    "sheet": ("Sheet", {}),
    "layout": (
        "Layout",
        {
            "choices": "A column for each choice",
            "grid": "A grid of ranks, scores or words",
            "ranking": "A whole ranking in one cell",
            "ticked": "Ticked boxes in one cell",
            "lists": "A list along each row",
            "columns": "A list down each column",
            "pairs": "One pair in each row",
        },
    ),
    "header": (
        "Headings",
        {
            True: "In the first row",
            False: "None",
            "short": "Without the first cell",
            "two rows": "In two rows",
            "qualtrics": "Qualtrics export",
        },
    ),
    "cells": ("Which number is best", {"ranks": "Low is best (ranks)", "scores": "High is best (scores)"}),
    "rows": ("The rows are", {"left": "Those who apply", "right": "The places"}),
    "order": ("Order of the pairs", {"rows": "Best first", "tied": "All equal"}),
    "split": ("Between the names in a cell", {"none": "Each cell is one name", "spaces": "Split at spaces"}),
    "repeats": (
        "If a name comes twice",
        {"error": "Ask me", "first": "Keep the first", "last": "Keep the last"},
    ),
    "empty": ("Cells that mean no choice", {}),
    "skip": ("Rows to skip at the top", {}),
    "last_row": ("Last row to read", {}),
    "only": ("Only the rows where", {}),
    "without": ("Not the rows where", {}),
    "rename": ("Other spellings", {}),
    "separator": ("Between cells", {"spaces": "Split at spaces"}),
    "encoding": ("Encoding", {}),
    "turned": ("Turned sideways", _YES_NO),
    "block": ("Repeating block starts at", {}),
    "fill_down": ("Empty means “as above” in", {}),
    "enclosed": ("Marks around a list", {}),
    "tied": ("Marks around a tie", {}),
    "zero": ("A 0 means", {"empty": "No choice", "counts": "A real number"}),
    "decimal": ("Decimal mark", {".": "A point", ",": "A comma"}),
    "blank": ("An empty cell means", {"no": "Not allowed", "yes": "Allowed"}),
    "priority_cells": ("Which priority is first", {"ranks": "Low is first", "scores": "High is first"}),
    "date_order": ("Dates start with", {"day": "The day", "month": "The month", "year": "The year"}),
    "unlisted": ("What is not listed is", {"unacceptable": "Never given", "last": "A last resort"}),
    "capacity": ("Seats, where no table says", {}),
    "minimum": ("Minimum, where no table says", {}),
    "label": ("Call them, in the plural", {}),
}

#: What a column may be taken for, besides preferences.
USES = {
    "name": "Name",
    "partner": "Second name of the pair",
    "capacity_column": "Seats (at most)",
    "minimum_column": "Minimum (at least)",
    "critical_column": "Must be placed (yes/no)",
    "priority": "Priority",
    "locked_column": "Settled beforehand",
    "forbidden_column": "To avoid",
    "may_close_column": "May close (yes/no)",
    "group_column": "Supervisor",
    "group_capacity_column": "Supervisor’s limit",
    "group_minimum_column": "Supervisor’s minimum",
    "places_column": "Their places",
}

_OTHERS = {"columns": "the menus above the columns", "words": "the table of words", "ignore": "“Not used”"}
_AMONG = {"left": "those who apply", "right": "the places", "groups": "the supervisors"}


def roles(draft: Draft) -> dict[str, tuple[str, str]]:
    """What a file may hold: a title, and a hint."""
    people, places = draft.nouns
    return {
        "left": (f"Choices of the {people.many}", "Such as the export of a form."),
        "right": (f"The {places.many}", f"Their seats, and how they rank the {people.many} if they do."),
        "right_quotas": (f"Seats of the {places.many}", "If the seats are in a table of their own."),
        "groups": ("Supervisors", f"Each with a limit over several {places.many}."),
        "critical": ("Who must be placed", "A list of names."),
        "locked": ("Locked pairs", "Settled beforehand."),
        "forbidden": ("Forbidden pairs", "Never to be put together."),
        "eligible": ("Who is eligible for what", "A grid of yes and no."),
        "roster": ("Everyone expected", "Those who sent no choices get the seats that are left."),
        "left_quotas": (f"Limits of the {people.many}", "If some may take more than one place."),
        "market": (
            "Everything in one file",
            "A workbook with a sheet for each table, or one that popmatch saved.",
        ),
    }


def ordinal(number: int) -> str:
    return (
        f"{number}{'th' if 10 <= number % 100 <= 20 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
    )


def form_value(value: object) -> str | None:
    """A remedy's value as a form sends it. None if a button cannot set it, because it adds to a field."""
    if value is None or isinstance(value, dict | list):
        return None
    return str(value).lower() if isinstance(value, bool) else str(value)


def answer(field: str, value: str) -> str:
    """The words for setting a field to a value."""
    label, words = SETTINGS.get(field, (USES.get(field, field), {}))
    known = {form_value(choice): text for choice, text in words.items()}
    if value not in known:
        return f"{label}: {value}"
    if field in ("cells", "repeats", "split", "separator", "priority_cells"):
        return known[value]
    return f"{label}: {known[value].lower()}"


def control_name(remedy: pm.Remedy) -> str:
    """What the page calls the control that a remedy needs."""
    field = remedy.field
    if (value := form_value(remedy.value)) is not None:
        return f"“{answer(field, value)}”"
    if field == "file":
        return f"“{roles(Draft()).get(remedy.section, (field,))[0]}” under Files"
    return _OTHERS.get(field) or f"“{USES.get(field) or SETTINGS.get(field, (field,))[0]}”"


def plain(message: str, file: str = "") -> str:
    """A message of the library in the app's words. A fault in this `file` does not name it."""
    if not isinstance(message, pm.Fault):
        return message.worded(control_name) if isinstance(message, pm.Message) else message
    pieces = [_place(message, file), _problem(message), _advice(message)]
    text = ": ".join(filter(None, pieces))
    return text[:1].upper() + text[1:] if message.file == file else text


def _place(fault: pm.Fault, file: str) -> str:
    if fault.file != file:
        return fault.place
    cell = [fault.row and f"row {fault.row}", fault.column and f"column {fault.column}"]
    return ", ".join(map(str, filter(None, cell)))


def _problem(fault: pm.Fault) -> str:
    if fault.code == "missing-field" and fault.field in SETTINGS:
        return f"“{SETTINGS[fault.field][0]}” is not set"
    if fault.code == "missing-field" and fault.field in ("name", "partner", "columns"):
        what = "choices" if fault.field == "columns" else fault.field
        return f"with the menus above the columns, say which holds the {what}"
    if fault.code == "unknown-name" and fault.side in _AMONG and fault.file:
        return f'"{fault.name}" is not among {_AMONG[fault.side]}'
    return fault.problem.worded(control_name)


def _advice(fault: pm.Fault) -> str:
    # A button confirms a reading, and another mends a slip.
    if fault.code == "unchecked" or slips(fault):
        return ""
    return fault.advice.worded(control_name)


def slips(fault: pm.Fault) -> list[tuple[str, str, str]]:
    """For each name that the fault takes for a slip: its side, its spelling, and the name that is nearest."""
    renames = (remedy for remedy in fault.remedies if remedy.field == "rename" and remedy.value)
    return [(remedy.section, spelling, name) for remedy in renames for spelling, name in remedy.value.items()]
