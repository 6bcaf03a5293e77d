"""Layer 3: zeros, the inverse mapping, continued fractions, quadrature and saddle points."""
