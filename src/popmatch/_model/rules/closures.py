"""Which places close, in the user's names."""

from typing import Any, NamedTuple


class Closures(NamedTuple):
    """Which of the places that may close do."""

    closed: list[Any]
    #: Whether no other choice does better: on the other minimums, then in pairs, then in the ranks.
    proved_best: bool

    def to_dict(self) -> dict[str, Any]:
        """Its parts by name."""
        return self._asdict()
