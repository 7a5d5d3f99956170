"""The search for seeds that win seats. docs/seats.md describes it."""
