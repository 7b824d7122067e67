"""Step 2: how each table is read, and the menus that correct it."""

from itertools import islice
from typing import Any, NamedTuple

from flask import Blueprint, abort, render_template, request, url_for
from werkzeug import Response

import popmatch as pm

from .._folder.work import Fields, sections_of
from . import exports, settings, uploads, wording
from .draft import DECISIONS, ROWS_SHOWN, SHAPE, SIDES, Draft, only, table_sections
from .session import current

pages = Blueprint("reading", __name__, url_prefix="/reading")

_FAULTY_ROWS = 20
_COLUMNS_SHOWN = 150
_LISTS_SHOWN = 6
#: The settings that matter for each layout. The others are under "More settings".
_NEEDED = {"grid": ("cells", "rows"), "pairs": ("cells", "rows"), "ranking": ("split",), "ticked": ("split",)}
_IN_ORDER = ("choices", "lists", "ticked")


class Question(NamedTuple):
    """The faults that one answer would settle."""

    section: str | None
    field: str | None
    faults: list[pm.Fault]
    #: For each button: the section, the field, the value and its words.
    answers: list[tuple[str, str, str, str]]
    controls: list[settings.Control]
    #: For each name that may be a slip: its side, its spelling, and the name that is nearest.
    slips: list[tuple[str, str, str]]
    #: Each unknown name, with its side. It may be that of someone who has gone.
    strangers: list[tuple[str, str]]


@pages.get("")
def page() -> str:
    draft = current().draft
    reading = draft.reading
    assert reading is not None
    ranks = [side for side in SIDES if side == "left" or "layout" in draft.fields.get(side, ())]
    # Until it is known which number is best, the lists may be upside down.
    unsure = {fault.section for fault in reading.faults if fault.field == "cells"}
    lists = {x: reading.lists(x) for x in (SIDES if "market" in draft.fields else ranks) if x not in unsure}
    return render_template(
        "reading.html",
        reading=reading,
        roles=wording.roles(draft),
        questions=_questions(draft, reading),
        tables=[_table(draft, reading, section) for section in reading.tables],
        lists={
            side: (dict(islice(found.items(), _LISTS_SHOWN)), len(found)) for side, found in lists.items()
        },
        recipe=pm.Recipe(draft.fields).text(),
    )


def _questions(draft: Draft, reading: pm.Reading) -> list[Question]:
    alike: dict[tuple[str | None, str | None], list[pm.Fault]] = {}
    doubted = {fault.section for fault in reading.faults if fault.field == "unchecked"}
    for fault in reading.faults:
        field = fault.field or ("unchecked" if fault.section in doubted and not fault.row else None)
        alike.setdefault((fault.section, field), []).append(fault)
    questions = []
    for (section, field), faults in alike.items():
        remedies = (remedy for fault in faults[:5] for remedy in fault.remedies)
        advice = list(dict.fromkeys((x.section, x.field, wording.form_value(x.value)) for x in remedies))
        known = pm.Recipe.FIELDS.get(str(section), {}).get(str(field))
        if not advice and known and field in wording.SETTINGS and 0 < len(known.choices) <= 3:
            advice = [(str(section), field, str(choice).lower()) for choice in known.choices]
        answers = [(s, f, value, wording.answer(f, value)) for s, f, value in advice if value is not None]
        wanted = [(s, f) for s, f, _ in advice] + [(str(section), str(field))] * (not answers)
        controls = [
            settings.control(draft, s, f, reading.tables[s].sheets if s in reading.tables else None)
            for s, f in dict.fromkeys(wanted)
            if f in wording.SETTINGS and f in pm.Recipe.FIELDS.get(s, ()) and field != "words"
            if s == section or f in DECISIONS
            if (s, f) not in {answer[:2] for answer in answers}
        ]
        slips = dict.fromkeys(slip for fault in faults[:5] for slip in wording.slips(fault))
        strangers = dict.fromkeys((str(x.side), x.name) for x in faults[:5] if x.name and x.side in SIDES)
        questions.append(Question(section, field, faults, answers, controls, list(slips), list(strangers)))
    return questions


def _table(draft: Draft, reading: pm.Reading, section: str) -> dict[str, Any]:
    view, entries, known = reading.tables[section], draft.fields[section], pm.Recipe.FIELDS[section]
    layout = _layout(section, entries)
    # The cells of a table that was turned or stacked are no longer where the file has them.
    is_moved = layout == "columns" or entries.get("turned") or "block" in entries
    faults = [x for x in reading.faults if x.section == section and x.row and not is_moved]
    marks = {(fault.row, fault.column): fault for fault in reversed(faults)}
    faulty = set(sorted({row for row, _ in marks if row})[:_FAULTY_ROWS])
    rows = zip(view.row_numbers, view.rows, strict=True)
    main = ["sheet"] * (len(view.sheets) > 1) + ["layout", "header", *_NEEDED.get(str(layout), ())]
    main += ["order"] * (layout == "pairs") + ["priority_cells"] * ("priority" in entries)
    main.append("label")
    rest = [x for x in wording.SETTINGS if x not in main and x not in ("sheet", "capacity", "minimum")]
    return {
        "section": section,
        "view": view,
        "rows": [
            (n, row[:_COLUMNS_SHOWN]) for i, (n, row) in enumerate(rows) if i < ROWS_SHOWN or n in faulty
        ],
        "marks": marks,
        "menus": [_menu(view, c, section, layout) for c in range(min(len(view.keys), _COLUMNS_SHOWN))],
        "words": {**entries.get("words", {}), **dict.fromkeys(view.words[:50], "")},
        "main": [settings.control(draft, section, x, view.sheets) for x in main if x in known],
        "more": [settings.control(draft, section, x) for x in rest if x in known]
        + [settings.control(draft, "right", "rename")]
        * (section == "left" and "right" not in reading.tables),
    }


def _layout(section: str, entries: dict[str, Any]) -> str | None:
    return "grid" if section == "eligible" else entries.get("layout")


def _menu(view: pm.TableView, c: int, section: str, layout: str | None) -> tuple[str, dict[str, str]]:
    """What a column is taken for, and what else it could be."""
    known, use = pm.Recipe.FIELDS[section], view.uses[c]
    options = {"": "Not used", "name": wording.USES["name"]}
    if layout in _IN_ORDER or (layout is None and "layout" in known):
        last = max(view.choices) + (not view.choices[c])
        options |= {str(k): f"{wording.ordinal(k)} choice" for k in range(1, last + 1)}
        use = str(view.choices[c]) if use == "columns" else use
    elif "columns" in known:
        options["columns"] = {"ranking": "The ranking", "pairs": "Rank or score"}.get(
            str(layout), "Preference"
        )
    is_pairs = layout == "pairs" or section in ("locked", "forbidden")
    options |= {x: words for x, words in wording.USES.items() if x in known and (x != "partner" or is_pairs)}
    options.setdefault(use, "Picks the rows")
    return use, options


@pages.post("/set")
def set_field() -> Response:
    draft, section, field = current().draft, request.form["section"], request.form["field"]
    fields = draft.edit()
    settings.put(fields, section, field, request.form["value"])
    if is_new := field in SHAPE:
        # What was found under the old shape no longer holds.
        kept = SHAPE[: SHAPE.index(field) if section in draft.settled else 2]
        fields[section] = only(fields[section], *kept, field, "repeats", "empty", "only")
    label = wording.SETTINGS.get(field, (field,))[0]
    return _correct(f"set “{label}”", fields, section, guess=is_new or None)


@pages.post("/column")
def set_column() -> Response:
    draft, section, use = current().draft, request.form["section"], request.form["value"]
    view = draft.reading.tables.get(section) if draft.reading else None
    if view is None or request.form["column"] not in view.letters:
        abort(400)
    fields, c = draft.edit(), view.letters.index(request.form["column"])
    entries = fields[section]
    if use not in _menu(view, c, section, _layout(section, entries))[1]:
        abort(400)
    _take(entries, view, c, use)
    return _correct(f"change what column {view.letters[c]} is", fields, section)


def _take(entries: dict[str, Any], view: pm.TableView, c: int, use: str) -> None:
    """Give a column this use and no other. A column that loses its use to it is then not used."""
    key, old = view.keys[c], view.uses[c]
    order = sorted({k for k in view.choices if k})
    tiers = [[x for x, k in zip(view.keys, view.choices, strict=True) if k == tier] for tier in order]
    tiers = [rest for tier in tiers if (rest := [x for x in tier if x != key])]
    if old in ("name", "partner"):
        entries[old] = [x for x, other in zip(view.keys, view.uses, strict=True) if other == old and x != key]
    elif old in ("only", "without"):
        entries[old] = {x: values for x, values in entries[old].items() if x != key}
    elif old != "columns":
        entries.pop(old, None)
    ignored = [x for x in entries.get("ignore", ()) if x != key] + [key] * (not use)

    if use.isdigit():
        tiers.insert(int(use) - 1, [key])
        entries.setdefault("layout", "choices")
    elif use == "columns":
        tiers = [[key]] if entries.get("layout") in ("pairs", "ranking") else [*tiers, [key]]
    elif use in ("name", "partner"):
        ignored += (x for x, other in zip(view.keys, view.uses, strict=True) if other == use and x != key)
        entries[use] = [key]
    elif use in wording.USES:
        entries[use] = key
    entries["ignore"] = ignored
    # A grid with no list of columns reads all that have no other use, also those that a later file adds.
    is_open = entries.get("layout", "grid") == "grid" and "columns" not in entries
    if not is_open and (old == "columns" or use == "columns" or use.isdigit() or "columns" in entries):
        entries["columns"] = [tier if len(tier) > 1 else tier[0] for tier in tiers]


@pages.post("/words")
def set_words() -> Response:
    section, fields = request.form["section"], current().draft.edit()
    if "words" not in pm.Recipe.FIELDS.get(section, ()):
        abort(400)
    given = zip(request.form.getlist("word"), request.form.getlist("rank"), strict=False)
    fields[section]["words"] = {word: settings.number(rank) for word, rank in given if rank.strip()}
    return _correct("give words their ranks", fields, section)


@pages.post("/rename")
def rename() -> Response:
    side, spelling, name = (request.form[key] for key in ("side", "spelling", "name"))
    fields = current().draft.edit()
    if side not in SIDES:
        abort(400)
    fields[side].setdefault("rename", {})[spelling] = name
    return _correct(f"read “{spelling}” as “{name}”", fields, side)


@pages.post("/gone")
def gone() -> Response:
    """Pass over a name wherever a list or a rule still has it."""
    side, name, fields = request.form["side"], request.form["name"], current().draft.edit()
    if side not in SIDES:
        abort(400)
    fields[side].setdefault(exports.GONE[side], []).append(name)
    return _correct(f"{'withdraw' if side == 'left' else 'cancel'} {name}", fields, side)


@pages.post("/offer")
def take_offer() -> Response:
    draft = current().draft
    offers = {str(number): offer for number, offer in enumerate(draft.offers, 1)}
    fields = sections_of(offers.get(request.form["number"]) or abort(400))
    tables = set(table_sections(fields))
    return current().change(
        "choose a reading", lambda: Draft.read(draft.files, fields, draft.settled | tables), url_for(".page")
    )


@pages.post("/confirm")
def confirm() -> Response:
    section, fields = _section(), current().draft.edit()
    fields[section].pop("unchecked", None)
    return _correct("confirm a reading", fields, section, guess=False)


@pages.post("/guess")
def guess() -> Response:
    draft, section = current().draft, _section()
    return current().change(
        "guess again",
        lambda: uploads.reread(draft.files, draft.edit(), draft.settled - {section}),
        url_for(".page"),
    )


@pages.post("/move")
def move() -> Response:
    """Take the places' table for their seats alone, or for their rankings too."""
    draft, old = current().draft, _section()
    new = "right_quotas" if old == "right" else "right"
    return current().change(
        "change what a file holds", lambda: uploads.moved(draft, old, new), url_for(".page")
    )


@pages.post("/recipe")
def set_recipe() -> Response:
    files, text = current().draft.files, request.form["text"].encode()
    return current().change(
        "edit the recipe", lambda: uploads.with_recipe(files, "recipe.toml", text), url_for(".page")
    )


def _section() -> str:
    return section if (section := request.form["section"]) in current().draft.fields else abort(400)


def _correct(words: str, fields: Fields, section: str, *, guess: bool | None = None) -> Response:
    """Obey the correction, and guess around it where there are faults. `guess` decides for its own table."""
    draft = current().draft
    assert draft.reading is not None
    faulty = {str(fault.section) for fault in draft.reading.faults}
    again = faulty if guess is None else faulty | {section} if guess else faulty - {section}
    return current().change(
        words,
        lambda: Draft.read(draft.files, fields, draft.settled | {section}, again),
        url_for(".page"),
    )
