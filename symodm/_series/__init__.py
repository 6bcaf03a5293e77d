"""`Series`, its operations and its saved format: the one way in for a series, and the view that methods have of it."""
