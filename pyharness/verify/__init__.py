"""Golden comparison, cross-validation and the claims of the authors."""
