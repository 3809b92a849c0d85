"""The probability of no system failure up to a time, while elements fail and are repaired.

`parts` splits the system into independent parts in series. `chain` solves a part exactly, `approximation` takes those
that it cannot, and `survival` puts the parts together.
"""
