"""Stored tables in; vector figures out. Nothing here computes a statistic."""
