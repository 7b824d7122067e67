"""Compiled algorithms on integer arrays. They see no names and word no messages."""
