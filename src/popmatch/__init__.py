"""Popular matchings and popular edges in two-sided markets where some people must be placed."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._version import __version__

if TYPE_CHECKING:
    from . import exhaustive, paper, report
    from ._certificate import Certificate, Verification, verify
    from ._check import Verdict, check
    from ._compare import Election, compare
    from ._edges import EdgeAnswer, PopularEdges, popular_edge, popular_edges
    from ._errors import InputError, ShortfallWarning
    from ._explain import Explanation, Option, explain
    from ._generate import generate
    from ._io.interop import from_dictionaries, from_networkx, from_pandas, to_networkx
    from ._io.read import read, read_matching, read_tables
    from ._io.write import write
    from ._lotteries import LotteryShares, lottery_shares
    from ._market import Market
    from ._matching import Matching
    from ._shortage import Shortage, shortages
    from ._side import Side
    from ._solve import solve

# Names load on first use, so that a command pays only for what it runs.
_HOMES = {
    "_certificate": "Certificate Verification verify",
    "_check": "Verdict check",
    "_compare": "Election compare",
    "_edges": "EdgeAnswer PopularEdges popular_edge popular_edges",
    "_errors": "InputError ShortfallWarning",
    "_explain": "Explanation Option explain",
    "_generate": "generate",
    "_io.interop": "from_dictionaries from_networkx from_pandas to_networkx",
    "_io.read": "read read_matching read_tables",
    "_io.write": "write",
    "_lotteries": "LotteryShares lottery_shares",
    "_market": "Market",
    "_matching": "Matching",
    "_shortage": "Shortage shortages",
    "_side": "Side",
    "_solve": "solve",
}

__all__ = [
    "Certificate",
    "EdgeAnswer",
    "Election",
    "Explanation",
    "InputError",
    "LotteryShares",
    "Market",
    "Matching",
    "Option",
    "PopularEdges",
    "Shortage",
    "ShortfallWarning",
    "Side",
    "Verdict",
    "Verification",
    "__version__",
    "check",
    "compare",
    "exhaustive",
    "explain",
    "from_dictionaries",
    "from_networkx",
    "from_pandas",
    "generate",
    "lottery_shares",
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
