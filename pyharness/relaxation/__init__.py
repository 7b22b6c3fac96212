"""The wrapper of HiGHS: its simplex for our relaxations, and its MIP solver."""
