"""The built-in generators, samplers and processes."""
