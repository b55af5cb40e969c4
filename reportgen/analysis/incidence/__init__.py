"""An event of interest beside one that competes with it."""
