"""Exact coefficients of oscillators, potentials and hydrogen."""
