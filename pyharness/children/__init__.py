"""Other processes, for work that may crash or never end."""
