"""The two algorithms of the thesis, written from its text in exact arithmetic."""
