"""One self-contained HTML page for a result, and the summary that a notebook shows."""
