"""Bytes to problems: text decoding, decks, MPS and LP files, graphs."""
