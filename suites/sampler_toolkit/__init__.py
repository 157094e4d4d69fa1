"""Parts that the suites for samplers share. It holds no test."""
