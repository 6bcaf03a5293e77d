"""From a series and its couplings to sums with every part of their errors. `steps.py` has the way."""
