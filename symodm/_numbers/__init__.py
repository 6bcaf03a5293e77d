"""Layer 1: conversions between number types, the coupling, precision, limits and errors."""
