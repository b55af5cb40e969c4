"""Each group's curve, rates and quantiles, by every method."""
