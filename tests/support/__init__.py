"""Independent references and builders that the tests share."""
