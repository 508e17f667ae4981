"""Errors, typed numbers and names, for every layer above."""
