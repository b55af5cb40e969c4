"""Procedures on quantiles, and the tables behind them."""
