"""The researcher's pages for analyses, and their figures."""
