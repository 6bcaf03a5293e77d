"""Layer 5: strong coupling, branch points, large order, fixed points and convergence."""
