"""Snapshots of a study's answers, and the runs that fit models to them."""
