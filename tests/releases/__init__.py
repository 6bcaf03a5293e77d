"""Holds a candidate to what each release did. See docs/releases.md."""
