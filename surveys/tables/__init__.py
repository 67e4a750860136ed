"""The answer tables, and reading them from files."""
