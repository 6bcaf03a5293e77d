"""Layer 2: series, mappings, the polynomials P_k and the models, all in exact arithmetic."""
