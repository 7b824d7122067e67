"""Popular matchings and popular edges in two-sided markets where some people must be placed."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._base.version import __version__

if TYPE_CHECKING:
    from . import exhaustive, paper, report
    from ._api.market import Market
    from ._api.matching import Matching
    from ._base.errors import InputError, ShortfallWarning
    from ._base.messages import Message, Remedy
    from ._base.progress import on_progress
    from ._engine.figures import Figures
    from ._engine.loads import EvenCost, Load
    from ._formats.interop import (
        from_dictionaries,
        from_networkx,
        from_pandas,
        from_student_allocation,
        to_networkx,
    )
    from ._formats.read import read, read_matching, read_tables
    from ._formats.recipe import Offer, Reading, Recipe
    from ._formats.write import write
    from ._model.ceiling import Ceiling
    from ._model.certificate import Certificate
    from ._model.rules import Group
    from ._model.rules.closures import Closures
    from ._model.side import Side
    from ._questions.changes import BrokenPromise, Changes, Move, PromiseCost, changes
    from ._questions.check import Verdict, check
    from ._questions.compare import Election, compare
    from ._questions.edges import EdgeAnswer, PopularEdges, popular_edge, popular_edges
    from ._questions.explain import Explanation, Option, explain
    from ._questions.generate import generate
    from ._questions.lotteries import LotteryShares, lottery_shares
    from ._questions.shortage import Shortage, shortages
    from ._questions.solve import solve
    from ._questions.verify import Verification, verify
    from ._tables.faults import Fault
    from ._tables.reading import TableView

# Names load on first use, so that a command pays only for what it runs.
_HOMES = {
    "_model.certificate": "Certificate",
    "_questions.verify": "Verification verify",
    "_questions.changes": "BrokenPromise Changes Move PromiseCost changes",
    "_questions.check": "Verdict check",
    "_questions.compare": "Election compare",
    "_questions.edges": "EdgeAnswer PopularEdges popular_edge popular_edges",
    "_base.errors": "InputError ShortfallWarning",
    "_base.messages": "Message Remedy",
    "_base.progress": "on_progress",
    "_questions.explain": "Explanation Option explain",
    "_questions.generate": "generate",
    "_formats.interop": "from_dictionaries from_networkx from_pandas from_student_allocation to_networkx",
    "_formats.read": "read read_matching read_tables",
    "_formats.recipe": "Offer Reading Recipe",
    "_tables.faults": "Fault",
    "_tables.reading": "TableView",
    "_formats.write": "write",
    "_questions.lotteries": "LotteryShares lottery_shares",
    "_api.market": "Market",
    "_api.matching": "Matching",
    "_engine.figures": "Figures",
    "_engine.loads": "EvenCost Load",
    "_questions.shortage": "Shortage shortages",
    "_model.side": "Side",
    "_model.ceiling": "Ceiling",
    "_model.rules": "Group",
    "_model.rules.closures": "Closures",
    "_questions.solve": "solve",
}

__all__ = [
    "BrokenPromise",
    "Ceiling",
    "Certificate",
    "Changes",
    "Closures",
    "EdgeAnswer",
    "Election",
    "EvenCost",
    "Explanation",
    "Fault",
    "Figures",
    "Group",
    "InputError",
    "Load",
    "LotteryShares",
    "Market",
    "Matching",
    "Message",
    "Move",
    "Offer",
    "Option",
    "PopularEdges",
    "PromiseCost",
    "Reading",
    "Recipe",
    "Remedy",
    "Shortage",
    "ShortfallWarning",
    "Side",
    "TableView",
    "Verdict",
    "Verification",
    "__version__",
    "changes",
    "check",
    "compare",
    "exhaustive",
    "explain",
    "from_dictionaries",
    "from_networkx",
    "from_pandas",
    "from_student_allocation",
    "generate",
    "lottery_shares",
    "on_progress",
    "paper",
    "popular_edge",
    "popular_edges",
    "read",
    "read_matching",
    "read_tables",
    "report",
    "shortages",
    "solve",
    "to_networkx",
    "verify",
    "write",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'popmatch' has no attribute {name!r}")
        home = next((home for home, names in _HOMES.items() if name in names.split()), None)
        module = _import_module(f".{home or name}", __name__)
        globals()[name] = getattr(module, name) if home else module
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
