"""Work, counted in the steps of the cutoff search, so that no answer depends on the machine."""


class Budget:
    """The steps that are left."""

    def __init__(self, steps: float) -> None:
        self.total, self.spent = int(steps), 0

    @property
    def left(self) -> int:
        return max(self.total - self.spent, 0)

    def spend(self, steps: int) -> None:
        self.spent += steps
