"""Cross-validation: the same problems through every implementation."""
