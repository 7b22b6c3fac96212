"""The 1975 line printer: edit descriptors and the two listings."""
