"""A second program, in R, that works a study's results out again from its data files."""
