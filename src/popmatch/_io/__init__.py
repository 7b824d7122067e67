"""Readers and writers, one for each format. The public ones are exported by `popmatch`."""
