"""The one place that calls the SAT library."""

from collections.abc import Sequence

import numpy as np

from ..._base import progress
from ..._model.graph import Ints, Mask
from .budget import Budget
from .formula import Formula

_NAME = "minisat22"

#: The conflicts between two looks at the budget, and at Ctrl-C.
_SLICE = 1_000

#: What a clause, a propagation and a variable in a solution cost, in steps.
CLAUSE, _PROPAGATION, _VARIABLE = 400, 20, 10


class Solver:
    """An incremental solver of a formula, which may gain clauses between calls."""

    def __init__(self, formula: Formula, budget: Budget) -> None:
        from pysat import solvers

        self._formula, self._budget, self._solver = formula, budget, solvers.Solver(name=_NAME)
        self._propagations = 0
        self._solution: list[int] = []
        #: The solution from which each search starts, and whether the solver has left it since.
        self._home: list[int] = []
        self._strayed = False

    def solve(self, assumed: Sequence[int], conflicts: int) -> bool | None:
        """Whether there is a solution with these literals. None if the conflicts or the budget run out."""
        self._budget.spend(CLAUSE * len(self._formula.clauses))
        self._solver.append_formula(self._formula.clauses)
        self._formula.clauses = []
        if self._home and self._strayed:
            self._solver.set_phases(self._home)
        self._strayed = True
        answer: bool | None = None
        while answer is None and conflicts > 0 and self._budget.left:
            progress.report("solving clauses")
            self._solver.conf_budget(min(conflicts, _SLICE))
            # Otherwise the library takes over the handling of Ctrl-C.
            answer = self._solver.solve_limited(assumed, expect_interrupt=True)
            conflicts -= _SLICE
            before, self._propagations = self._propagations, self._solver.accum_stats()["propagations"]
            self._budget.spend(
                _PROPAGATION * (self._propagations - before) + _VARIABLE * self._formula.variables
            )
        if answer:
            self._solution = self._solver.get_model()
        return answer

    def settle(self) -> None:
        """Start later searches from the last solution."""
        self._home, self._strayed = self._solution, False

    def values(self, variables: Ints) -> Mask:
        """Those of consecutive variables in the last solution."""
        return np.array(self._solution[variables[0] - 1 : variables[-1]]) > 0
