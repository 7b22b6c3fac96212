"""Linear programs as modelling tools give them: MPS, LP and OPB files, and SciPy's arrays."""
