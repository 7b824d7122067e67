"""Files on their way in: tables, a recipe, or the archive of both that the app gives out."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path, PureWindowsPath

import popmatch as pm

from .draft import Draft, Fields, only, sections_of, staged

MAX_TOTAL_BYTES = 3 * pm.Recipe.MAX_BYTES
MAX_FILES = 40
_LISTS_OF_FILES = ("critical", "may_close", "other_files")


def too_large() -> pm.InputError:
    size = MAX_TOTAL_BYTES // 10**6
    return pm.InputError(f"That is more than the limit of {MAX_FILES} files and {size:,} MB in all.")


def safe_name(path: str) -> str:
    """The last part of a path, as a name that any system can hold."""
    name = unicodedata.normalize("NFC", re.split(r"[/\\]", path)[-1])
    name = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in name).strip(". ")
    while len(name.encode()) > 200:
        name = name[: len(name) // 2] + name[len(name) // 2 + 1 :]
    is_device = re.match(r"(?i)(con|prn|aux|nul|(com|lpt)\d)(\.|$)", name)
    return f"_{name}" if is_device or not name else name


def added(draft: Draft, given: Iterable[tuple[str, bytes]]) -> Draft:
    """The draft with these files too. One with a known name replaces the old, and a recipe the reading."""
    new: dict[str, bytes] = {}
    for path, data in given:
        for name, content in _unpacked(path, data) if path.lower().endswith(".zip") else [(path, data)]:
            name = safe_name(name)
            if name.casefold() in map(str.casefold, new):
                raise pm.InputError(f"Two of these files are called {name}: rename one.")
            if len(content) > pm.Recipe.MAX_BYTES:
                raise pm.InputError(f"{name} is larger than the limit of {pm.Recipe.MAX_BYTES // 10**6} MB.")
            new[next((old for old in draft.files if old.casefold() == name.casefold()), name)] = content
    recipes = {name: new.pop(name) for name in list(new) if name.lower().endswith(".toml")}
    files = {**draft.files, **new}
    if len(files) > MAX_FILES or sum(map(len, files.values())) > MAX_TOTAL_BYTES:
        raise too_large()
    if len(recipes) > 1:
        raise pm.InputError("There are several recipes (.toml files) here: give one.")
    if recipes:
        return with_recipe(files, *recipes.popitem())
    sizes = {name: len(data) for name, data in new.items() if name not in named(draft.fields)}
    found = reread(files, sections_of(pm.Recipe(draft.fields).with_files(sizes)), draft.settled)
    faults = found.reading.faults if found.reading else []
    if "right" not in draft.settled and any(fault.code == "ranks-nobody" for fault in faults):
        return moved(found, "right", "right_quotas")
    return found


def moved(draft: Draft, old: str, new: str) -> Draft:
    """The draft with the table of one section read as that of another."""
    fields = draft.edit()
    fields[new] = only(fields[new]) | {
        key: fields[old][key] for key in ("file", "sheet") if key in fields[old]
    }
    fields[old] = only(fields[old])
    return reread(draft.files, fields, draft.settled - {old, new})


def reread(files: Mapping[str, bytes], fields: Fields, settled: frozenset[str]) -> Draft:
    """Guess afresh at each table that the user has not corrected, since each helps to make out the others."""
    fresh = [x for x, entries in fields.items() if "file" in entries and x not in settled]
    draft = Draft.read(files, fields | {x: only(fields[x], "file", "sheet") for x in fresh}, settled, fresh)
    # If the right's table proved to hold only quotas, the others were made out on a wrong footing.
    was_moved = "right" in fresh and "file" not in draft.fields.get("right", ())
    return reread(files, draft.edit(), settled) if was_moved else draft


def named(fields: Fields) -> set[str]:
    """The files that the fields name, and perhaps some people."""
    lists = (entries.get(key, ()) for entries in fields.values() for key in _LISTS_OF_FILES)
    return {entries["file"] for entries in fields.values() if "file" in entries}.union(*lists)


def with_recipe(files: Mapping[str, bytes], name: str, text: bytes) -> Draft:
    """These files, read as this recipe says. It can name no others."""
    with staged({name: text}) as folder:
        try:
            fields = sections_of(pm.Recipe.load(folder / name, confined=True))
        except pm.InputError as error:
            raise pm.InputError([x.replace(str(folder / name), name) for x in error.faults]) from None
    # An upload has lost its folders, so the recipe's are dropped too, unless that would join two files.
    paths = named(fields)
    short = [safe_name(path) for path in paths]
    _rename(fields, lambda x: y if (y := safe_name(x)) in files and short.count(y) == 1 else x)
    return Draft.read(files, fields, fields)


def opened(path: Path) -> Draft:
    """The recipe at this path with the files that it names, or any file that could be uploaded."""
    if path.suffix.lower() != ".toml":
        return added(Draft(), [(path.name, _content(path))])
    recipe, files, names = pm.Recipe.load(path), dict[str, bytes](), dict[Path, str]()
    for file in recipe.files:
        name = safe_name(file.name)
        while name.casefold() in map(str.casefold, files):
            name = f"_{name}"
        files[name], names[file] = _content(file), name
    fields = sections_of(recipe)
    _rename(fields, lambda x: names.get(path.parent / x, x))
    return Draft.read(files, fields, fields)


def archive(draft: Draft, run: Mapping[str, object]) -> bytes:
    """A zip file of the recipe and the files that it reads."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("recipe.toml", pm.Recipe(draft.fields | {"run": run}).text())
        for name in sorted(named(draft.fields) & draft.files.keys()):
            packed.writestr(name, draft.files[name])
    return out.getvalue()


def _content(path: Path) -> bytes:
    with path.open("rb") as file:
        if len(data := file.read(pm.Recipe.MAX_BYTES + 1)) > pm.Recipe.MAX_BYTES:
            raise pm.InputError(f"{path} is larger than the limit of {pm.Recipe.MAX_BYTES // 10**6} MB")
    return data


def _rename(fields: Fields, name_of: Callable[[str], str]) -> None:
    for entries in fields.values():
        if "file" in entries:
            entries["file"] = name_of(entries["file"])
        for key in entries.keys() & _LISTS_OF_FILES:
            entries[key] = list(map(name_of, entries[key]))


def _unpacked(name: str, data: bytes) -> list[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as packed:
            parts = [x for x in packed.infolist() if not x.is_dir()]
            parts = [x for x in parts if not PureWindowsPath(x.filename).name.startswith(".")]
            if len(parts) > MAX_FILES or sum(x.file_size for x in parts) > MAX_TOTAL_BYTES:
                raise too_large()
            if any(x.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for x in parts):
                raise pm.InputError(f"{safe_name(name)} is packed in an unusual way: unpack it first.")
            return [(x.filename, packed.open(x).read(x.file_size + 1)) for x in parts]
    except pm.InputError:
        raise
    except Exception:  # zipfile and the codec under it have many kinds
        raise pm.InputError(f"{safe_name(name)} is not a zip file that can be read.") from None
