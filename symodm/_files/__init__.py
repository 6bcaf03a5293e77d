"""Reading coefficients as people save them, and exporting them."""
