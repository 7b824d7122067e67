"""The errors and warnings that popmatch raises."""

from collections.abc import Callable, Iterable, Sequence
from numbers import Integral

from .words import quote

_FAULTS_SHOWN = 100


class InputError(ValueError):
    """The input cannot be used. `faults` holds one message for each thing that is wrong with it.

    `epilogue` is text that follows them, such as the readings to choose from. It may be given as a function,
    so that a program which only catches the error does not wait for it.
    """

    def __init__(self, faults: str | Iterable[str], epilogue: str | Callable[[], str] = "") -> None:
        self.faults: tuple[str, ...] = (faults,) if isinstance(faults, str) else tuple(faults)
        self._epilogue = epilogue
        super().__init__(self.faults)

    @property
    def epilogue(self) -> str:
        """The text that follows the faults, if any."""
        if not isinstance(self._epilogue, str):
            self._epilogue = self._epilogue()
        return self._epilogue

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.faults, self.epilogue)

    def __str__(self) -> str:
        lines = list(self.faults)
        if len(lines) != 1:
            lines = [f"{len(self.faults):,} problems:", *(f"  - {f}" for f in self.faults[:_FAULTS_SHOWN])]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - _FAULTS_SHOWN:,} more")
        return "\n".join([*lines, self.epilogue] if self.epilogue else lines)


class ShortfallWarning(UserWarning):
    """An answer misses some minimums. The message says by how much, and why."""


def require_option(what: str, value: object, allowed: Sequence[str]) -> None:
    """Refuse a string option that is not spelled exactly as one of `allowed`."""
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{what} must be one of {', '.join(allowed)}, not {quote(value)}")


def require_flag(what: str, value: object) -> None:
    """Refuse what is only truthy, such as the text "no"."""
    if not (isinstance(value, Integral) or type(value).__name__ == "bool") or value not in (0, 1):
        raise InputError(f"{what} must be True or False, not {quote(value)}")


def require_whole(what: str, value: object, lowest: int | None = None, highest: int | None = None) -> None:
    """Refuse anything but an integer within the bounds that are given."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{what} must be a whole number, not {quote(value)}")
    if lowest is not None and int(value) < lowest:
        raise InputError(f"{what} must be at least {lowest:,}, not {value}")
    if highest is not None and int(value) > highest:
        raise InputError(f"{what} must be at most {highest:,}, not {value}")
