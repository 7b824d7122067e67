"""Where the picture puts each vertex, curve and label. All lengths are in inches."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._partition import Partition

Point = tuple[float, float]
Points = NDArray[np.float64]

_NARROWEST_PART = 2.6
_BENDS = (0, 0.06, -0.06, 0.12, -0.12, 0.2, -0.2, 0.28, -0.28, 0.38, -0.38, 0.5, -0.5)
_STEPS = np.linspace(0, 1, 121)[:, None]
#: Half the width and half the height of an edge's label.
_LABEL = np.array([0.29, 0.1])


@dataclass
class Layout:
    """The centre of each vertex, and the left and right border of each part that is not empty."""

    men: dict[Any, Point]
    women: dict[Any, Point]
    parts: dict[str, tuple[float, float]]
    width: float
    #: A level has a row of men above a row of women.
    level_height: float
    levels: int

    @property
    def height(self) -> float:
        return self.levels * self.level_height


def lay_out(parts: Partition, column: float, level_height: float) -> Layout:
    """Put the parts side by side. On its level each matched pair has a column, as has anyone unmatched."""
    levels = parts.levels
    layout = Layout({}, {}, {}, 0, level_height, 1 + max(levels.left.values(), default=0))
    margin = 0.22 * level_height
    for name, part in (("d", parts.d), ("r", parts.r), ("m", parts.m)):
        wife = dict(part.pairs)
        wives = set(wife.values())
        rows: dict[int, list[tuple[list[Any], list[Any]]]] = defaultdict(list)
        for man in sorted(part.left, key=lambda man: man in wife):
            rows[levels.left[man]].append(([man], [wife[man]] if man in wife else []))
        for woman in part.right:
            if woman not in wives:
                rows[0].append(([], [woman]))
        if not rows:
            continue
        width = max(column * (max(map(len, rows.values())) + 0.6), _NARROWEST_PART)
        for level, row in rows.items():
            step = width / (len(row) + 0.6)
            for i, (men, women) in enumerate(row):
                # Every second level is shifted, so that an edge between levels hides no matched edge.
                x = layout.width + step * (i + 0.8 + (len(rows) > 1) * (0.3 if level % 2 else -0.3))
                layout.men |= dict.fromkeys(men, (x, level_height * (level + 1) - margin))
                layout.women |= dict.fromkeys(women, (x, level_height * level + margin))
        layout.parts[name] = layout.width, layout.width + width
        layout.width += width
    layout.width = max(layout.width, _NARROWEST_PART)
    return layout


def route(start: Point, end: Point, layout: Layout, box: Point) -> Points:
    """The straightest curve that keeps clear of the other vertices, whose half-sizes are `box`."""
    others = [p for p in (*layout.men.values(), *layout.women.values()) if p not in (start, end)]
    a, b = np.array(start), np.array(end)
    normal = (b - a)[::-1] * (1, -1)

    def curve(bend: float) -> Points:
        points: Points = a + _STEPS * (b - a) + 2 * _STEPS * (1 - _STEPS) * bend * normal
        return points

    def faults(points: Points) -> int:
        outside = (points < 0) | (points > (layout.width, layout.height))
        return int(_overlaps(points, np.array(others), np.add(box, 0.07)).sum() + outside.sum())

    return min(map(curve, _BENDS), key=faults)


def label_spots(curves: list[Points], lines: list[Points], layout: Layout, box: Point) -> list[Point]:
    """A point on each curve, near its middle, where a label hides as little as it can of anything else."""
    vertices = np.array([*layout.men.values(), *layout.women.values()])
    spots: list[Point] = []
    for curve in curves:
        cost = np.abs(_STEPS[:, 0] - 0.5)
        cost += 100 * _overlaps(curve, vertices, _LABEL + box)
        cost += 100 * _overlaps(curve, np.array(spots), 2 * _LABEL)
        for other in (*curves, *lines):
            if other is not curve:
                cost += _overlaps(curve, other, _LABEL) > 0
        x, y = curve[cost.argmin()]
        spots.append((x, y))
    return spots


def _overlaps(points: Points, centres: Points, reach: Points) -> NDArray[np.intp]:
    """For each point, how many of the centres are within `reach` of it both across and up."""
    near = np.abs(points[:, None] - centres.reshape(1, -1, 2)) < reach
    counts: NDArray[np.intp] = near.all(axis=2).sum(axis=1)
    return counts
