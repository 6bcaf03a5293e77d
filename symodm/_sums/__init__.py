"""`resum`, `compare` and `sweep`: which approximants are asked for, and what the user is told."""
