"""What number theory says of a generator before any output is tested."""
