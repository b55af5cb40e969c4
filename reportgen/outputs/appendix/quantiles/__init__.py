"""The median intervals of Slud et al. (1984), and the comparison of quantiles."""
