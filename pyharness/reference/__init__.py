"""The methods of the publications in pure Python. Nothing here calls the Fortran."""
