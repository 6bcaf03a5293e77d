"""The limit of a sequence: by fits in its sizes, and for evenly spaced ones also as the sum of its steps."""
