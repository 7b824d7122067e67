"""One side of a market in the user's own names, and its translation to numbers."""

import numbers
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np

from .._base import arguments
from .._base.errors import InputError
from .._base.values import FrozenDict
from .._base.words import count, quote, suggestion
from .graph import LARGEST, starts
from .lists import Lists

Quota = int | Mapping[Any, int]
Preferences = Mapping[Any, Iterable[Any]]
#: A side that does not rank.
Names = Sequence[Hashable]

_SUGGESTIONS = 20
#: The types of name that need no second look.
_USUAL = {str, int}


class _ListsView(Mapping[Any, list[Any]]):
    """A dict of lists that hands out copies, so that its owner cannot be changed through it."""

    def __init__(self, lists: dict[Any, list[Any]]) -> None:
        self._lists = lists

    def __getitem__(self, name: Hashable) -> list[Any]:
        return self._lists[name].copy()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._lists)

    def __len__(self) -> int:
        return len(self._lists)

    def __repr__(self) -> str:
        return repr(self._lists)


class Side:
    """The participants on one side: whom each accepts, best first, and how many partners each takes.

    A nested list is a tie. `capacity` and `minimum` are one number for everyone, or a dict by name in
    which a missing name has capacity 1 and minimum 0. Each name in `critical`, a list of names or a dict of
    flags, has its minimum raised to 1. A Series counts as a dict, and a missing value in a list is no entry.
    The arguments are copied. `Market` reports any faults in them, for both sides at once.

    A list of names in place of the dict is a side that does not rank, and accepts everyone alike.

    >>> side = Side({"Ana": ["North", ["South", "East"]], "Ben": ["North"]}, critical=["Ben"])
    >>> side.minimum["Ben"], side.capacity["Ben"]
    (1, 1)
    """

    __slots__ = ("_capacity", "_doubts", "_faults", "_minimum", "_preferences", "_ranks")

    def __init__(
        self,
        preferences: Preferences | Names,
        capacity: Quota = 1,
        minimum: Quota = 0,
        critical: Iterable[Hashable] = (),
    ) -> None:
        self._faults: list[str] = []
        #: The lists that may be no lists of names: with their labels, or None for a list of flags.
        self._doubts: dict[Any, list[Any] | None] = {}
        self._ranks = not _is_names(preferences)
        self._preferences = self._lists(preferences if self._ranks else self._without_lists(preferences))
        self._capacity = FrozenDict(self._quotas("capacity", capacity, 1))
        minimums = self._quotas("minimum", minimum, 0)
        try:
            for name in arguments.chosen_names(critical, "critical", self._preferences):
                if self._declares(name, "critical"):
                    minimums[name] = max(minimums[name], 1)
        except InputError as error:
            self._faults += error.faults
        self._minimum = FrozenDict(minimums)

    @property
    def names(self) -> list[Any]:
        """The participants, in the order given."""
        return list(self._preferences)

    @property
    def preferences(self) -> Mapping[Any, list[Any]]:
        """Each participant's list, best first."""
        return _ListsView(self._preferences)

    @property
    def ranks(self) -> bool:
        """False if it was given as names alone."""
        return self._ranks

    @property
    def capacity(self) -> Mapping[Any, int]:
        """The most partners that each participant takes."""
        return self._capacity

    @property
    def minimum(self) -> Mapping[Any, int]:
        """The fewest partners that each participant needs."""
        return self._minimum

    def __len__(self) -> int:
        return len(self._preferences)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._preferences)

    def __contains__(self, name: object) -> bool:
        return name in self._preferences

    def __repr__(self) -> str:
        seats, needed = sum(self._capacity.values()), sum(self._minimum.values())
        return f"<Side: {count(len(self), 'participant')}, {count(seats, 'seat')}, {needed:,} to be filled>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Side) and all(
            getattr(self, part) == getattr(other, part) for part in self.__slots__ if part != "_doubts"
        )

    def _numbered(self, others: Iterable[Hashable], side: str, faults: list[str]) -> Lists:
        faults += (f"{side} {fault}" for fault in self._faults)
        number = {name: i for i, name in enumerate(others)}
        if self._doubts:
            faults += self._doubt_faults(number, side)
        listed: list[int] = []
        lengths = []
        tied: dict[int, list[int]] = {}
        for name, entries in self._preferences.items():
            try:
                row = [number[entry] for entry in entries]
                plain = len(set(row)) == len(row)
            except (KeyError, TypeError):
                plain = False
            if not plain:
                row, tied[len(listed)] = _with_ties(f"{side} {quote(name)}", entries, number, faults)
            listed += row
            lengths.append(len(row))
        lists = Lists(
            self.names,
            starts(np.array(lengths, np.int32)),
            np.array(listed, np.int32),
            None,
            np.array(list(self._capacity.values()), np.int32),
            np.array(list(self._minimum.values()), np.int32),
        )
        if not tied:
            return lists
        choice = lists.choices()
        for first, choices in tied.items():
            choice[first : first + len(choices)] = choices
        return lists._replace(choice=choice)

    def _doubt_faults(self, others: Mapping[Any, int], side: str) -> Iterator[str]:
        flags_are_names = any(map(arguments.is_flag, others))
        for name, labels in self._doubts.items():
            if labels is None and not flags_are_names:
                yield f"{side} {quote(name)} lists True or False, not names"
            elif labels and all(label in others for label in labels):
                yield (
                    f"{side} {quote(name)} has numbers by name, not a list of names: "
                    "give the index of sort_values(), or the whole frame to from_pandas()"
                )

    def _without_lists(self, names: Iterable[Any]) -> dict[Any, list[Any]]:
        lists: dict[Any, list[Any]] = {}
        for name in names:
            if name in lists:
                self._faults.append(f"side has {quote(name)} more than once")
            lists[name] = []
        return lists

    def _lists(self, given: object) -> dict[Any, list[Any]]:
        try:
            lists = arguments.by_name(given, "side")
        except InputError as error:
            self._faults += error.faults
            return {}
        if lists is None:
            hint = ": from_pandas() reads frames" if arguments.is_frame(given) else ""
            self._faults.append(
                f"side must be a dict from names to lists, or a list of names, "
                f"not {type(given).__name__}{hint}"
            )
            return {}
        if not set(map(type, lists)) <= _USUAL:
            if any(map(arguments.is_missing, lists)):
                self._faults.append("side has a missing value for a name")
            lists = {arguments.plain(name): listed for name, listed in lists.items()}
        if arguments.is_series(given):
            lists = {name: [] if listed is None else listed for name, listed in lists.items()}
        return {name: self._copy(name, listed) for name, listed in lists.items()}

    def _copy(self, name: Hashable, listed: Any) -> list[Any]:
        if type(listed) is not list:
            if arguments.is_missing(listed):
                return []
            if (
                not arguments.is_collection(listed)
                or isinstance(listed, Set | Mapping)
                or arguments.is_frame(listed)
            ):
                self._faults.append(
                    f"{quote(name)} must have a list of names, best first, not {quote(listed)}"
                )
                return []
            if arguments.is_series(listed) and _may_be_ranks(name, listed):
                self._doubts[name] = listed.index.tolist()
        entries = arguments.as_list(listed)
        return entries if set(map(type, entries)) <= _USUAL else self._tidied(name, entries, ties=True)

    def _tidied(self, name: Hashable, entries: list[Any], *, ties: bool) -> list[Any]:
        tidied = []
        for entry in entries:
            if type(entry) in _USUAL:
                tidied.append(entry)
            elif ties and isinstance(entry, list | np.ndarray) and arguments.is_collection(entry):
                tidied.append(self._tidied(name, arguments.as_list(entry), ties=False))
            elif not arguments.is_missing(entry):
                if arguments.is_flag(entry):
                    self._doubts[name] = None
                # One missing value turns a column of integers into floats.
                whole = isinstance(entry, float | np.floating) and float(entry).is_integer()
                tidied.append(int(entry) if whole else arguments.plain(entry))
        return tidied

    def _declares(self, name: object, what: str) -> bool:
        try:
            if name in self._preferences:
                return True
        except TypeError:
            pass
        hint = suggestion(name, self._preferences) if len(self._faults) < _SUGGESTIONS else ""
        self._faults.append(f"{what} names {quote(name)}, who is not on that side{hint}")
        return False

    def _quotas(self, what: str, given: Quota, default: int) -> dict[Any, int]:
        quotas = dict.fromkeys(self._preferences, default)
        try:
            named = arguments.by_name(given, what, self._preferences)
        except InputError as error:
            self._faults += error.faults
            return quotas
        if named is None and arguments.is_collection(given):
            self._faults.append(
                f"{what} must be one number, or a dict or Series by name, not {type(given).__name__}"
            )
            return quotas
        if named is None:
            return dict.fromkeys(self._preferences, self._whole(what, given, default))
        for name, value in named.items():
            if self._declares(name, what):
                fine = type(value) is int and 0 <= value <= LARGEST
                quotas[name] = value if fine else self._whole(f"{what} of {quote(name)}", value, default)
        return quotas

    def _whole(self, what: str, value: Any, default: int) -> int:
        number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if number and 0 <= value <= LARGEST and value == int(value):
            return int(value)
        hint = ": fill it in, or leave the name out" if arguments.is_missing(value) else ""
        self._faults.append(f"{what} must be a whole number from 0 to {LARGEST:,}, not {quote(value)}{hint}")
        return default


def _is_names(given: object) -> bool:
    """Whether it is a plain row of names. Tuples could be a dict's items, so they do not count."""
    is_row = isinstance(given, list | tuple | range) or (isinstance(given, np.ndarray) and given.ndim == 1)
    return is_row and all(isinstance(name, str | numbers.Integral) for name in given)  # type: ignore[attr-defined]


def _may_be_ranks(owner: Hashable, row: Any) -> bool:
    """Whether a Series holds numbers under labels that someone chose, as a row of a grid does."""
    labels = row.index
    of_a_grid = row.name == owner and not arguments.numbers_its_rows(labels)
    return row.dtype.kind in "iuf" and (of_a_grid or labels.name is not None or labels.dtype.kind != "i")


def numbered(own: Side, others: Iterable[Hashable], side: str, faults: list[str]) -> Lists:
    """The side's lists as numbers. What is wrong with them is added to `faults`."""
    return own._numbered(others, side, faults)  # noqa: SLF001 (kept off the public class)


def _with_ties(
    who: str, entries: list[Any], number: Mapping[Any, int], faults: list[str]
) -> tuple[list[int], list[int]]:
    """The numbers in a list that has ties or faults, and which choice each is."""
    choices: dict[int, int] = {}
    groups = (entry if isinstance(entry, list) else [entry] for entry in entries)
    if None not in number:
        groups = ([name for name in group if name is not None] for group in groups)
    for choice, group in enumerate(filter(None, groups), 1):
        for name in group:
            try:
                listed = number[name]
            except TypeError:
                faults.append(f"{who} lists {quote(name)}, which is neither a name nor a tie of names")
            except KeyError:
                hint = suggestion(name, number) if len(faults) < _SUGGESTIONS else ""
                if isinstance(name, tuple | frozenset) and name and all(part in number for part in name):
                    hint = ": a tie is a list, in square brackets"
                faults.append(f"{who} lists {quote(name)}, who is not on the other side{hint}")
            else:
                if listed in choices:
                    faults.append(f"{who} lists {quote(name)} more than once")
                choices[listed] = choice
    return list(choices), list(choices.values())
