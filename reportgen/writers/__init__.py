"""Documents in; HTML, PDF, Word and RTF out. Nothing here computes a statistic."""
