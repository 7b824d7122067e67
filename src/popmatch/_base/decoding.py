"""Bytes to text, in whatever encoding they were saved."""

import codecs
import re
import unicodedata
from collections.abc import Iterable

from .errors import InputError
from .messages import Remedy, say
from .words import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
#: The code pages in which spreadsheets save text, the most usual first.
_CODE_PAGES = (
    "cp1252 mac_roman cp1250 cp850 cp1251 cp1254 cp1253 cp1257 cp1255 cp1256 cp932 gb18030 cp949 cp950"
)
_SAMPLE = 200_000
_ENCODING = Remedy("", "encoding")


def decode_unicode(data: bytes, source: str, encoding: str | None = None) -> str | None:
    """The text, if its encoding is marked, given or UTF-8. None when it is in an unknown code page."""
    stated = next((name for mark, name in _MARKS if data.startswith(mark)), None) or encoding or _wide(data)
    try:
        text = data.decode(stated or "utf-8").lstrip("\ufeff")
    except UnicodeError as error:
        if stated is None:
            return None
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{source}, line {line}: this is not valid {stated} text") from None
    except (LookupError, ValueError):
        raise InputError(f"{quote(stated)} is not the name of a text encoding") from None
    return text


def decode(
    data: bytes, source: str, notes: list[str], encoding: str | None = None, others: Iterable[str] = ()
) -> str:
    """The text. A code page is a guess, which is noted; the texts of `others` files help to make it."""
    text = decode_unicode(data, source, encoding)
    if text is not None:
        return text
    if b"\0" in data:
        raise InputError(f"{source}: this is not a text file")
    if (
        re.search(rb"[\xc3-\xc5][\x80-\xbf][ -~]", data)
        and len(_words(data[:_SAMPLE].decode(errors="ignore"))) > 1
    ):
        problem = "it mixes UTF-8 with another encoding"
        raise InputError(say("{}: {}: save it again, or give {}", source, problem, _ENCODING))
    readings = {}
    for page in _CODE_PAGES.split():
        try:
            readings[page] = data.decode(page)
        except UnicodeDecodeError:
            continue
    known = {word for other in others for word in _words(other[:_SAMPLE])}
    shared = {page: len(known & _words(text[:_SAMPLE])) for page, text in readings.items()}
    page = max(shared, key=shared.__getitem__) if any(shared.values()) else _likeliest(data, readings)
    example = min(_words(readings[page][:_SAMPLE]), default="")
    guess = f"{source}: not UTF-8, so read as {page}, which gives {quote(example)}"
    notes.append(say("{}. {} overrides this.", guess, _ENCODING))
    return readings[page]


def _wide(data: bytes) -> str | None:
    """UTF-16 without its mark has a zero in most even or most odd bytes."""
    even, odd = data[:2000:2], data[1:2000:2]
    return next(
        (name for half, name in ((odd, "utf-16-le"), (even, "utf-16-be")) if 2 * half.count(0) > len(half)),
        None,
    )


def _words(text: str) -> set[str]:
    """The words that are not ASCII."""
    text = unicodedata.normalize("NFC", text).casefold()
    return {word for word in re.findall(r"[^\x00-@\[-`{-\x7f]+", text) if not word.isascii()}


def _likeliest(data: bytes, readings: dict[str, str]) -> str:
    # Statistics cannot tell the Latin pages apart on a few names, so the usual one stands if it gives words.
    words = _words(readings.get("cp1252", "")[:_SAMPLE])
    latin = [word for word in words if re.fullmatch(r"[\w’–—\xa0]*", word) and re.search("[a-z]|^.$", word)]
    if words and 5 * len(latin) >= 4 * len(words):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data[:_SAMPLE], cp_isolation=list(readings)).best()
    return best.encoding if best is not None and best.encoding in readings else next(iter(readings))
