"""Parts that the suites for generators share. It holds no test."""
