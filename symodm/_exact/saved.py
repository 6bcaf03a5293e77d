"""Placeholder until the saved format lands."""
def save(data, path): raise NotImplementedError
def to_record(data): return data
def from_record(record): return record
