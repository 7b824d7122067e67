"""Files on their way in: tables, a recipe, or an archive of both."""

from collections.abc import Iterable
from pathlib import Path

import popmatch as pm

from .._folder.work import Fields, Files, gathered, is_table, named, renamed, safe_name, sections_of, staged
from . import archives, exports
from .draft import Draft, only, table_sections


def added(draft: Draft, given: Iterable[tuple[str, bytes]]) -> Draft:
    """The draft with these files too. One with a known name replaces the old, and a recipe the reading.

    One that has the columns of a table in use is left unused, until the user says what it is.
    """
    new = _by_name(draft, given)
    recipes = {name: new.pop(name) for name in list(new) if name.lower().endswith(".toml")}
    files = {**draft.files, **new}
    if (
        sum(map(is_table, files)) > archives.MAX_FILES
        or sum(map(len, files.values())) > archives.MAX_TOTAL_BYTES
    ):
        raise archives.too_large()
    if len(recipes) > 1:
        raise pm.InputError("There are several recipes (.toml files) here: give one.")
    if recipes:
        return with_recipe(files, *recipes.popitem())
    fields = _found_among(files, draft.edit())
    spare = [name for name in new if is_table(name) and name not in named(fields)]
    others = [name for name in spare if not exports.older_version(draft, name, new[name])]
    return exports.carried_on(draft, with_roles(files, fields, draft.settled, others))


def _by_name(draft: Draft, given: Iterable[tuple[str, bytes]]) -> dict[str, bytes]:
    new: dict[str, bytes] = {}
    for path, data in given:
        is_zip = path.lower().endswith(".zip")
        for name, content in archives.unpacked(path, data) if is_zip else [(safe_name(path), data)]:
            if name.casefold() in map(str.casefold, new):
                raise pm.InputError(f"Two of these files are called {name}: rename one.")
            if len(content) > pm.Recipe.MAX_BYTES:
                raise pm.InputError(f"{name} is larger than the limit of {pm.Recipe.MAX_BYTES // 10**6} MB.")
            if name.startswith("published/") and draft.files.get(name, content) != content:
                raise pm.InputError(
                    "That would replace an allocation that was published: open it in a new folder."
                )
            new[next((old for old in draft.files if old.casefold() == name.casefold()), name)] = content
    return new


def with_roles(files: Files, fields: Fields, settled: frozenset[str], names: list[str]) -> Draft:
    """These files, with those of these names each taken for the table that suits it."""
    sizes = {name: len(files[name]) for name in names}
    found = reread(files, sections_of(pm.Recipe(fields).with_files(sizes)), settled)
    faults = found.reading.faults if found.reading else []
    if "right" not in settled and any(fault.code == "ranks-nobody" for fault in faults):
        return moved(found, "right", "right_quotas")
    return found


def replaced(draft: Draft, old: str, new: str) -> Draft:
    """The draft with a newer export in place of a table. The corrections and the rules stay."""
    fields = renamed(draft.edit(), lambda name: new if name == old else name)
    for section, view in draft.reading.tables.items() if draft.reading else ():
        if view.file == old and len(view.sheets) == 1:
            fields[section].pop("sheet", None)
    files = {name: data for name, data in draft.files.items() if name != old}
    return exports.carried_on(draft, reread(files, fields, draft.settled))


def moved(draft: Draft, old: str, new: str) -> Draft:
    """The draft with the table of one section read as that of another."""
    fields = draft.edit()
    fields[new] = only(fields[new]) | {
        key: fields[old][key] for key in ("file", "sheet") if key in fields[old]
    }
    fields[old] = only(fields[old])
    return reread(draft.files, fields, draft.settled - {old, new})


def reread(files: Files, fields: Fields, settled: frozenset[str]) -> Draft:
    """Guess afresh at each table that the user has not corrected, since each helps to make out the others."""
    fresh = [x for x in table_sections(fields) if x not in settled]
    draft = Draft.read(files, fields | {x: only(fields[x], "file", "sheet") for x in fresh}, settled, fresh)
    # If the right's table proved to hold only quotas, the others were made out on a wrong footing.
    was_moved = "right" in fresh and "file" not in draft.fields.get("right", ())
    return reread(files, draft.edit(), settled) if was_moved else draft


def with_recipe(files: Files, name: str, text: bytes) -> Draft:
    """These files, read as this recipe says. It can name no others."""
    with staged({name: text}) as folder:
        try:
            fields = sections_of(pm.Recipe.load(folder / name, confined=True))
        except pm.InputError as error:
            raise pm.InputError([x.replace(str(folder / name), name) for x in error.faults]) from None
    return Draft.read(files, _found_among(files, fields), fields)


def _found_among(files: Files, fields: Fields) -> Fields:
    """An upload has lost its folders, so the recipe's are dropped too, unless that would join two files."""
    short = [safe_name(path) for path in named(fields)]

    def name_of(path: str) -> str:
        name = safe_name(path)
        return name if path not in files and name in files and short.count(name) == 1 else path

    return renamed(fields, name_of)


def opened(path: Path) -> Draft:
    """The recipe at this path with the files that it names, or any file that could be uploaded."""
    if path.suffix.lower() == ".toml":
        files, fields = gathered(sections_of(pm.Recipe.load(path)), path.parent, path.parent)
        return Draft.read(files, fields, fields)
    with path.open("rb") as file:
        return added(Draft(), [(path.name, file.read(pm.Recipe.MAX_BYTES + 1))])
