"""A *question* is whether some matching that meets a claim has a pair, or whether some lacks it."""

from enum import IntEnum

LACKS, HAS = 0, 1


class Claim(IntEnum):
    """What a matching can be shown to be. The first two are numbered by their `top`."""

    MINIMAL = 0
    DOMINANT = 1
    POPULAR = 2

    @property
    def word(self) -> str:
        return self.name.lower()


TOPS = (Claim.DOMINANT, Claim.MINIMAL)
