"""The tuned 0-1 search of `fortran/lagrangian/`."""
