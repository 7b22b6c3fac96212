"""Graphs for `chain`: TSPLIB files, and tables of edges, points or distances."""
