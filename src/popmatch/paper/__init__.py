"""The constructions of Chatterjee and Nimbhorkar, *Popular Edges with Critical Nodes*, in plain Python.

This package is for reading beside the paper and for trying it on a market. It keeps the paper's words:
the *men* are the left side and the *women* the right. It keeps the paper's setting too, and refuses any
other: one partner each, critical nodes among the men only, and some matching that places them all.
`docs/paper.md` maps each result to its function and lists the corrections that are applied.

>>> import popmatch as pm
>>> market = pm.Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
>>> large = [("a", "y"), ("b", "x")]
>>> minimal_levels(market, large)
Levels(left={'a': 0, 'b': 1}, right={'x': 1, 'y': 0})
>>> to_minimal(market, large).pairs
[('a', 'x')]
"""

from ._conditions import Violation, violations
from ._counterexample import hospitals_counterexample
from ._labels import edge_labels
from ._leveling import dominant_levels, minimal_levels
from ._levels import Levels
from ._partition import Part, Partition, partition
from ._paths import find_siap, find_srap
from ._picture import MAX_DRAWN, draw
from ._published import published_edge, published_edges
from ._reductions import MAX_REDUCED_PAIRS, Copy, Dummy, Reduction
from ._transformations import to_dominant, to_minimal

__all__ = [
    "MAX_DRAWN",
    "MAX_REDUCED_PAIRS",
    "Copy",
    "Dummy",
    "Levels",
    "Part",
    "Partition",
    "Reduction",
    "Violation",
    "dominant_levels",
    "draw",
    "edge_labels",
    "find_siap",
    "find_srap",
    "hospitals_counterexample",
    "minimal_levels",
    "partition",
    "published_edge",
    "published_edges",
    "to_dominant",
    "to_minimal",
    "violations",
]
