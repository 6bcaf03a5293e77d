"""The sum as a smooth function of a real g, with its derivatives, its integrals and a short formula."""
