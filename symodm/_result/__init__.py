"""`Result`, its arithmetic and its tables. Nothing here knows how a sum is made."""
