"""The checker of certificates. It reads the market's lists and the saved form of its restrictions.

It shares no cost, no criterion and no reduction with the solver, so that a fault in one cannot hide in both.
docs/certificates.md states the conditions, and docs/theory.md proves that they suffice.
"""
