"""Poisson processes, a file for each method."""
