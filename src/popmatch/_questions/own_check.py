"""The check that a computed matching passes before any command or report shows it."""

from .._base import progress
from .._engine.solution import Solution
from .._proof import checker


def own_faults(solution: Solution) -> list[str]:
    """What is wrong with the claims of a matching that was solved for. Any fault would be a bug."""
    progress.report("verifying")
    problem = solution.problem
    if solution.prove is None:
        from .._engine.blocking import blocking

        if solution.goal != "stable":
            return ["it has no certificate"]
        return ["a pair blocks it"] if blocking(solution).any() else []
    proof = solution.prove()
    if proof.claim != solution.goal or len(proof.values) != len(solution):
        return ["its certificate is for something else"]
    proof = proof._replace(slots=solution.slots)
    faults = checker.faults(problem.indexed, problem.terms, problem.closing.closed, proof)
    return faults or ceiling_faults(solution)


def ceiling_faults(solution: Solution) -> list[str]:
    """What is wrong with the ceiling of `best`, which no certificate covers."""
    problem, stated = solution.problem, solution.ceiling
    if solution.prove_ceiling is None or stated is None:
        return []
    ceiling = solution.prove_ceiling()
    faults = checker.ceiling_faults(problem.indexed, problem.terms, problem.closing.closed, ceiling)
    if stated.optimal and stated.gap is not None and solution.goal != "stable":
        faults.append("it is called optimal, but does not reach its ceiling")
    return faults
