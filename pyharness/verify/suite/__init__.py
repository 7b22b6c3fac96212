"""A user's own golden suite: a folder of decks, each with its recorded runs beside it."""
