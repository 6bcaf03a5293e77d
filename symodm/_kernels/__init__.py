"""Mathematics on plain lists of coefficients. Nothing here knows a Series."""
