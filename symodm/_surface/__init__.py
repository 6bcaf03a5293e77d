"""Layer 6: files, plots, the command line and the reproduction of the paper."""
