"""Estimates and intervals for a quantile of the time to the event."""
