"""Uniform generators, a file for each family."""
