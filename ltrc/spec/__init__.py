"""What can be asked, and how it is run and stored. Importable without NumPy."""
