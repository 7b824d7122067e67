"""The hospitals-residents market on which the main theorem fails."""

from .._api.market import Market
from .._model.side import Side


def hospitals_counterexample() -> Market:
    """Four residents and three hospitals, for which the main theorem fails under the `ordered` pairing.

    The edge `("q", "h'")` is then popular, yet is in neither the stable nor the dominant matching.
    Under `seats` and `partners` it is not popular at all.

    >>> from popmatch.exhaustive import search
    >>> found = search(hospitals_counterexample(), "ordered")
    >>> [m.pairs for m in found.popular if m not in found.minimal + found.dominant]
    [[('p', 'h'), ('q', "h'"), ('r', 'h')]]
    """
    residents = {"p": ["h", "h'"], "q": ["h", "h'", "h''"], "r": ["h"], "s": ["h"]}
    hospitals = {"h": ["p", "q", "r", "s"], "h'": ["p", "q"], "h''": ["q"]}
    return Market(residents, Side(hospitals, capacity={"h": 2}))
