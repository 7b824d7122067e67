"""Run as a script: it takes a `sys.path`, a workbook and the names of sheets, and gives cells, by marshal.

calamine lays a sheet out as one rectangle and ends the process if that does not fit. One stray cell far away
is enough, so it runs in a process of its own, with a bound on its memory where the system has one.
"""

import io
import marshal
import sys
from array import array
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from itertools import chain, count
from typing import Any

_MEMORY = 3_000_000_000
#: The answer follows this. Whatever starts the interpreter may print before it.
MARK = b"\0popmatch cells\0"


def _cells(sheet: Any) -> tuple[Any, ...]:
    """The different values, the code of each cell of the rectangle, its corner and size, and merges."""
    rows = sheet.to_python()
    codes: dict[Any, int] = defaultdict(count().__next__)
    codes[""]
    grid = array("i", map(codes.__getitem__, chain.from_iterable(rows)))
    # As keys, True is 1 and False is 0.
    if (0 in codes or 1 in codes) and bool in set(map(type, chain.from_iterable(rows))):
        codes = defaultdict(count().__next__)
        codes[""]
        grid = array("i", (codes[str(x) if type(x) is bool else x] for x in chain.from_iterable(rows)))
    values = [value if isinstance(value, float) else str(value) for value in codes]
    merged = getattr(sheet, "merged_cell_ranges", None) or []
    return values, grid.tobytes(), sheet.start or (0, 0), (len(rows), len(rows[0]) if rows else 0), merged


def answer(data: bytes, requests: Iterable[str | bool], most: int) -> tuple[dict[str, bool], dict[str, Any]]:
    """Which sheets are visible, and the cells of those that are asked for. True asks for every sheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    about = [x for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
    sheets = {}
    for asked in requests:
        for name in [asked] if isinstance(asked, str) else [x.name for x in about]:
            sheet = book.get_sheet_by_name(name)
            sheets[name] = _cells(sheet) if sheet.height * sheet.width <= most else None
    return {x.name: x.visible == SheetVisibleEnum.Visible for x in about}, sheets


def _main() -> None:
    with suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    receive = partial(marshal.load, sys.stdin.buffer)
    sys.path[:] = receive()
    found = answer(receive(), iter(receive, None), int(sys.argv[1]))
    sys.stdout.buffer.write(MARK + marshal.dumps(found))


if __name__ == "__main__":
    import gc

    gc.disable()
    _main()
