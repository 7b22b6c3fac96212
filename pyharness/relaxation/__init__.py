"""The only place that calls the simplex of HiGHS."""
