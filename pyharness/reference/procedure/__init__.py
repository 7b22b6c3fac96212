"""The general tree search (Hervé 1968, 2 and 3; Roy 1969, 3 to 7)."""
