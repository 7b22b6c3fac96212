"""Choosing and combining methods, and checking the answer."""
