"""The pages of the app. Each draws stored documents or the progress of a running analysis."""
