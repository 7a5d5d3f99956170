"""The searches behind the audit and the defence."""
