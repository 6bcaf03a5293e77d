"""The plots. Only this package and the paper's figures import matplotlib."""
