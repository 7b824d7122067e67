"""Zip files: those that people make of their tables or their folder, and the one that the app gives out."""

import io
import unicodedata
import zipfile
from contextlib import suppress

import popmatch as pm

from .._folder.store import RECIPE, laid_out
from .._folder.work import Work, is_extra, safe_name

MAX_TOTAL_BYTES = 3 * pm.Recipe.MAX_BYTES
MAX_FILES = 40
#: A folder also has several files for each publication.
_MAX_ENTRIES = 2_000
_SAYS_UTF8 = 0x800
#: Explorer writes names in the computer's own code page, and does not say which.
_CODE_PAGES = (
    "cp850",
    "cp437",
    "cp852",
    "cp857",
    "cp866",
    "cp737",
    "cp775",
    "cp932",
    "cp936",
    "cp949",
    "cp950",
)


def too_large() -> pm.InputError:
    size = MAX_TOTAL_BYTES // 10**6
    return pm.InputError(f"That is more than the limit of {MAX_FILES} files and {size:,} MB in all.")


def packed(work: Work) -> bytes:
    """The recipe and its files, laid out as in a folder."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in sorted(laid_out(work).items()):
            archive.writestr(name, data)
    return out.getvalue()


def unpacked(name: str, data: bytes) -> list[tuple[str, bytes]]:
    """Each file under the name that it has in the work. Of a zipped folder, the results are passed over."""
    entries = _entries(name, data)
    recipes = b"".join(content for entry, content in entries if entry.filename.lower().endswith(".toml"))
    text = unicodedata.normalize("NFC", recipes.decode(errors="replace"))
    files = [(_path(entry, text), content) for entry, content in entries]
    files = [(path, content) for path, content in files if not _is_hidden(path)]
    roots = [path.removesuffix(RECIPE) for path, _ in files if path.rpartition("/")[2] == RECIPE]
    if len(roots) != 1 or not any(path.startswith(f"{roots[0]}tables/") for path, _ in files):
        return [(safe_name(path), content) for path, content in files]
    within = [(path.removeprefix(roots[0]), content) for path, content in files]
    return [
        (path if is_extra(path) else safe_name(path), content)
        for path, content in within
        if path == RECIPE or path.startswith("tables/") or is_extra(path) or f'"{path}"' in text
    ]


def _entries(name: str, data: bytes) -> list[tuple[zipfile.ZipInfo, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = [x for x in archive.infolist() if not x.is_dir()]
            if len(parts) > _MAX_ENTRIES or sum(x.file_size for x in parts) > MAX_TOTAL_BYTES:
                raise too_large()
            if any(x.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for x in parts):
                raise pm.InputError(f"{safe_name(name)} is packed in an unusual way: unpack it first.")
            return [(x, archive.open(x).read(x.file_size + 1)) for x in parts]
    except pm.InputError:
        raise
    except Exception:  # zipfile and the codec under it have many kinds
        raise pm.InputError(f"{safe_name(name)} is not a zip file that can be read.") from None


def _path(entry: zipfile.ZipInfo, recipe: str) -> str:
    """The entry's path. Finder writes UTF-8 without saying so. Otherwise the recipe's spelling decides."""
    readings = []
    if not entry.flag_bits & _SAYS_UTF8:
        for encoding in ("utf-8", *_CODE_PAGES):
            with suppress(UnicodeError):
                readings.append(entry.filename.encode("cp437").decode(encoding))
    paths = [unicodedata.normalize("NFC", x).replace("\\", "/") for x in [*readings, entry.filename]]
    return next((path for path in paths if f'{safe_name(path)}"' in recipe), paths[0])


def _is_hidden(path: str) -> bool:
    parts = [part for part in path.split("/") if part not in (".", "..")]
    return any(part.startswith((".", "~$")) or part in ("__MACOSX", "Thumbs.db") for part in parts)
