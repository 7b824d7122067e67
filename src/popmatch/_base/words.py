"""Wording shared by all messages: names made safe to print, counts and lists."""

import re
from collections.abc import Iterable, Sequence

# Control characters, line separators, lone surrogates and the marks that reorder text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def show(name: object) -> str:
    """The name as one line of text that cannot steer a terminal."""
    text = str(name)
    return text if text.isprintable() else _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def quote(name: object) -> str:
    """The name for an error message, where the reader must see where it starts and ends."""
    text = show(name if isinstance(name, str) else repr(name))
    if len(text) > 120:
        text = text[:117] + "..."
    return f'"{text}"' if isinstance(name, str) else text


def count(number: int, noun: str, plural: str | None = None) -> str:
    """`1 seat`, `1,200 seats`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def ordinal(number: int) -> str:
    """`1st`, `12th`, `23rd`."""
    suffix = "th" if 10 <= number % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{suffix}"


def listing(names: Sequence[object], most: int = 8, word: str = "and") -> str:
    """`Ana, Ben and Cy`, or the first few and how many more."""
    words = [show(name) for name in names[:most]]
    if len(names) > most:
        words.append(f"{len(names) - most:,} more")
    return f" {word} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def suggestion(name: object, known: Iterable[object]) -> str:
    """` (did you mean "Ana"?)`, or nothing when no known name is close."""
    close = nearest(name, known)
    return "" if close is None else f" (did you mean {quote(close)}?)"


def nearest(name: object, known: Iterable[object]) -> object | None:
    """The known name of which this one may be a slip."""
    from difflib import get_close_matches
    from itertools import islice

    # The search is slow, so it looks at a bounded number of names, of bounded length.
    by_text = {str(other).casefold()[:100]: other for other in islice(known, 20_000)}
    # One slip in a name of three letters leaves two thirds of it.
    close = get_close_matches(str(name).casefold()[:100], by_text, n=1, cutoff=0.65)
    return by_text[close[0]] if close else None
