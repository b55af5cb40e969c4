"""Procedures on survival curves: rates, restricted means and follow-up."""
