"""Bytes to problems: text decoding, decks, MPS, LP and OPB files, graphs."""
