"""The examples that the authors work by hand, step by step in their notation."""
