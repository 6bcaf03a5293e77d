"""What is asked of each tree: files, objects, sums and the examples of the manuals."""
