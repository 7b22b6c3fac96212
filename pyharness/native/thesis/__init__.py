"""The two 1975 programs of `fortran/thesis/`, as the thesis ran them and as solvers."""
