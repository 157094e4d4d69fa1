"""Benchmarks and long sweeps. Run one as `python -m benchmarks.NAME`."""
