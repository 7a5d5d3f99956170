"""Speed and quality measurements. docs/performance.md says how to run them."""
