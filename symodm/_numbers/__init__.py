"""The one way in for a number or a coupling, conversions between libraries, and the working precision."""
