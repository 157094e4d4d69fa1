"""Everything that can be certified, read as integers of a known range."""
