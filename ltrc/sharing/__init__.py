"""Results as people take them away: frames, files, and one page to read."""
