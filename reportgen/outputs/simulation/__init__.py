"""The report of `reportgen simulate --out`."""
