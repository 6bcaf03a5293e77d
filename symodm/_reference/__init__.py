"""Direct solutions, the judge of every summation. They share no series code."""
