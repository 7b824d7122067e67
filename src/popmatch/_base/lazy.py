"""Frozen values that work out their derived parts on first use."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import fields
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

_T = TypeVar("_T")
_V = TypeVar("_V", bound="Lazy")
_P = ParamSpec("_P")


class _Cell:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.values: list[Any] = []


class Lazy:
    """The base of a frozen dataclass with `remembered` parts. A pickle or a copy has only its fields."""

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]


def remembered(compute: Callable[Concatenate[_V, _P], _T]) -> Callable[Concatenate[_V, _P], _T]:
    """Run a function of a `Lazy` value once for each value and further arguments, and keep the result on it.

    A second thread that asks meanwhile waits for the first.
    """

    @wraps(compute)
    def recall(value: _V, /, *arguments: _P.args, **keywords: _P.kwargs) -> _T:
        memory: dict[Hashable, _Cell] = vars(value).setdefault("memory", {})
        key = compute, arguments, *keywords.items()
        cell = memory.get(key) or memory.setdefault(key, _Cell())
        if not cell.values:
            with cell.lock:
                if not cell.values:
                    cell.values.append(compute(value, *arguments, **keywords))
        result: _T = cell.values[0]
        return result

    return recall
