"""Doubts that no single row shows. `listed.py` names them."""
