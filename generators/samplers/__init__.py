"""Random-variate samplers, a file for each method."""
