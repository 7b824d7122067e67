"""The report: one HTML page about a matching, and its plots for use on their own."""

from ._edge_plot import plot_edges
from ._fill_plot import plot_fill
from ._page import render, save
from ._rank_plot import plot_ranks

__all__ = ["plot_edges", "plot_fill", "plot_ranks", "render", "save"]
