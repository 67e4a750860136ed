"""Everything up to a stored answer."""
