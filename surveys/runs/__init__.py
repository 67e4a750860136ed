"""Slow work, done by a worker. A run is a row; the queue only wakes a worker."""
