"""The built-in tests, a package for each suite."""
