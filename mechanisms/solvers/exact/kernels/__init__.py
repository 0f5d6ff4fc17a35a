"""The inner loops of the search, compiled by Numba. Only the compiler's process imports them.

A module with a `run(argument, budget)` is an entry. It works on the arrays that `layout.py` names,
until it is done or has counted `budget` steps of about a nanosecond each, and returns the count.
Kernels never allocate and never raise.
"""
