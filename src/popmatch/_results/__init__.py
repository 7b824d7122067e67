"""Results that are fit to send, in a coordinator's words. The app and `popmatch allocate` share them."""

from ..report._nouns import everyday

__all__ = ["everyday"]
