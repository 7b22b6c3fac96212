"""The only place that calls Fortran."""
