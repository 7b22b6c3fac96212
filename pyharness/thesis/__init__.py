"""A 1975 run from deck to paper: `run`, its notes and the line printer."""
