"""The paper's method: mappings, the polynomials P_k, their zeros, λ(g), the saddles and the rules for ρ."""
