"""A file that is given in place of a market: which format it has, and the market in it."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base.errors import InputError
from .._base.files import MAX_FILE_BYTES, is_workbook, read_bytes, require_size
from .._base.messages import Remedy, say
from .._base.words import show
from .._tables.whole import Whole

if TYPE_CHECKING:
    from .._tables.cells.sources import Files

_SECTIONED = re.compile(r"(?:^|[\r\n])[ \t]*@(?:Partition|PreferenceLists)[AB]")
_RECIPE = re.compile(r"(?:\s|#[^\n]*+)*+(?:version\s*=|\[(?:left|right|market|run)\w*\][ \t]*[#\r\n])")
#: No format has a lower limit.
_ALWAYS_READ = 100_000_000


def _opening(path: Path, size: int) -> str:
    """The first characters of an ordinary file, in any Unicode encoding. A pipe can be read only once."""
    with suppress(OSError):
        if os.path.isfile(path):
            with path.open("rb") as file:
                return file.read(size).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    return ""


def is_recipe(path: Path) -> bool:
    return path.suffix.lower() == ".toml" or _RECIPE.match(_opening(path, 8192)) is not None


def is_preflib(path: Path) -> bool:
    """Such a file is one side's table, but names the other side too."""
    if path.suffix.lower() in (".soc", ".soi", ".toc", ".toi", ".cat", ".wmd"):
        return True
    return re.match(r"(?:\s*+#.*+)*?\s*+# *NUMBER ALTERNATIVES *:", _opening(path, 8192)) is not None


def content(path: Path) -> bytes:
    """The whole file. One that is past the limit of its format is refused by its opening."""
    limit = MAX_FILE_BYTES
    if os.path.isfile(path) and os.path.getsize(path) > _ALWAYS_READ:
        from .._base.json_text import MAX_JSON_BYTES
        from .._tables.cells.sheet import MAX_TABLE_BYTES

        opening = _opening(path, 1 << 20)
        if not _SECTIONED.search(opening) and not re.fullmatch(r"(?:\s|#[^\n]*+)*+", opening):
            limit = MAX_JSON_BYTES if _is_json(opening, str(path)) else MAX_TABLE_BYTES
    return read_bytes(path, limit)


def _is_json(text: str, source: str) -> bool:
    return source.lower().endswith(".json") or re.match(r"\s*[{\[]", text) is not None


def of_recipe(fields: Mapping[str, Any], files: "Files", notes: list[str]) -> Whole | None:
    """The market in a recipe's [market]. None if that is a workbook with a sheet for each table."""
    from . import market_table

    file = fields["file"]
    data = files.take(file) or content(files.path(file))
    if (pages := files.pages(file, data)) is None:
        return parse(data, files.label(file), fields, notes)
    sheet = next((sheet for page in pages if (sheet := page.peek()) and market_table.recognises(sheet)), None)
    return None if sheet is None else market_table.parse(sheet.whole(), notes, guarded=False)


def parse(data: bytes, source: str, options: Mapping[str, Any], notes: list[str]) -> Whole:
    """The market in JSON, sectioned or numeric text, or in the table that `write` makes of one."""
    from . import sectioned

    assert not is_workbook(data)
    opening = re.compile(rb"(?:\s|#[^\n]*+)*+@")
    # Large markets come as plain ASCII, which the compiled reader takes as it is.
    if opening.match(data) and data.isascii() and b"\n" in data and b"\0" not in data[:4]:
        return Whole(sectioned.parse(data, source))

    from .._base.decoding import decode
    from .._base.json_text import MAX_JSON_BYTES
    from . import json_market

    text = decode(data, source, notes, options.get("encoding"))
    if _is_json(text, source):
        require_size(len(data), MAX_JSON_BYTES, source)
        return json_market.parse(text, source)
    if "@P" in text and _SECTIONED.search(text):
        return Whole(sectioned.parse(re.sub("\r(?!\n)", "\n", text).encode(errors="replace"), source))

    from .._tables.cells import delimited
    from .._tables.cells.sheet import MAX_TABLE_BYTES
    from . import market_table, numeric

    require_size(len(data), MAX_TABLE_BYTES, source)
    if numeric.looks_numeric(text):
        return numeric.parse(text, source, notes, options.get("capacities"))
    if not text or text.isspace():
        raise InputError(f"{source}: it is empty")
    if "right_minimum" in text[:300].lower():
        sheet = delimited.parse(text, source, options.get("separator"))
        if market_table.recognises(sheet):
            return market_table.parse(sheet, notes, guarded=True)
    problem = "this is not a whole market in JSON, sectioned or numeric text, nor a recipe"
    tables = (Remedy(section, "file") for section in ("left", "right", "right_quotas"))
    advice = say("If it is one side's table, give it as {}, with {} or {}", *tables)
    raise InputError(say("{}, line 1: {}. {}", show(source), problem, advice))
