"""Mixed-integer programs: Land and Doig, Dakin, OPHÉLIE MIXTE and its validity conditions."""
