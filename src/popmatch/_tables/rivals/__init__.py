"""Other ways to read one table of preferences: frames, then blocks of columns, then layouts, and a score."""
