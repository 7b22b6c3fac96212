"""The published runs, regenerated and held against the evidence and the golden listings."""
