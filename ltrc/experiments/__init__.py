"""Sweeps, clusters, and the study of the paper."""
