"""What the doubts share: samples of names and cells, and the way to raise one."""

from collections.abc import Callable

from .. import vocabulary
from ..apply.plan import Plan
from ..faults import Advice, Fault

SAMPLED = 400


def doubt(plan: Plan, problem: str, advice: Advice = (), r: int | None = None, c: int | None = None) -> Fault:
    return plan.sheet.fault("doubt", problem, advice, r, c, section=plan.section, field="unchecked")


def thinned(names: list[str]) -> list[str]:
    return names[:: 1 + len(names) // SAMPLED]


def sample(plan: Plan, c: int) -> list[str]:
    table = plan.table
    cells = plan.sheet.spell(table.codes(c, table.data[:: 1 + len(table.data) // SAMPLED]))
    return [cell for cell in cells if not vocabulary.is_blank(cell)]


def share(cells: list[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(cell)) for cell in cells) / len(cells) if cells else 0
