"""A series as the methods read it: its views under each guess, their samples, and the equations that fit them."""
