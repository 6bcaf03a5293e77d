"""What a series says beyond its sum: strong coupling, singular points, large order, zeros, bounds and fits."""
