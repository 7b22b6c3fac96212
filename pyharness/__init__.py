"""The 1975 SEP and Balas programs, and the tree searches of their school."""
