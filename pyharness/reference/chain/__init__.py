"""The shortest Hamiltonian chain (Roy 1969, 5 and 6b) and closed tour (Hervé 1968, 3.1)."""
