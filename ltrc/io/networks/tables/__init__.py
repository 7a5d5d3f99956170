"""Networks and nodes in tables, whose layout has to be worked out."""
