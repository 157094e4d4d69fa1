"""Output formats, each rendered from a `Report` alone."""
