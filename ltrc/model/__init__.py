"""Frozen, validated values: network, profile, rule and scenario."""
