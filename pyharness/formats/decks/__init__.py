"""Decks and listings: the input and the output of the 1975 programs."""
