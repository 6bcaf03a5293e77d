"""Numbers and tables as text, HTML and LaTeX."""
