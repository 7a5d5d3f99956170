"""Sampled walks, and greedy seeds on them."""
