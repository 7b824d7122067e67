"""`Market` and `Matching`: thin public wrappers around a problem and a solution."""
