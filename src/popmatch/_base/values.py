"""What makes results behave as Python values."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, ClassVar, NoReturn, TypeVar

_V = TypeVar("_V")


class FrozenDict(dict[Any, _V]):
    """A dict that cannot be changed. Unlike a mapping proxy, it can be pickled and written as JSON."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("this dict cannot be changed: change a copy()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


class PairList:
    """Something that `to_dict` gives as a list of its pairs."""

    def __iter__(self) -> Iterator[Any]:
        raise NotImplementedError


class Result:
    """An answer that can be had as plain values."""

    #: What `to_dict` gives besides the public fields of a dataclass.
    _also: ClassVar[tuple[str, ...]] = ()

    def to_dict(self) -> dict[Any, Any]:
        """Its parts by name, as dicts, lists and tuples. A matching or a set of pairs is a list of pairs."""
        return {name: _plain(getattr(self, name)) for name in (*_public(self), *self._also)}


class Listing(Result):
    """An answer whose items can be counted, looked for and gone through."""

    def _items(self) -> Collection[Any]:
        raise NotImplementedError

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items())

    def __len__(self) -> int:
        return len(self._items())

    def __contains__(self, item: object) -> bool:
        return (tuple(item) if isinstance(item, list) else item) in self._items()


def _public(value: object) -> list[str]:
    return [f.name for f in fields(value) if not f.name.startswith("_")] if is_dataclass(value) else []


def _plain(value: Any) -> Any:
    if isinstance(value, Result):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {key: _plain(part) for key, part in value.items()}
    if isinstance(value, list | range):
        return list(map(_plain, value))
    if isinstance(value, PairList):
        return list(value)
    return value
