"""Direct solutions, the judge of every summation. They use layer 1 only, and no series code."""
