"""Measurements for the docs. Run `make bench` on a machine that is doing nothing else."""
