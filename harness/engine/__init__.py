"""One pass from a source through the tests to a verdict."""
