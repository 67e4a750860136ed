"""Publishing and scoring."""
