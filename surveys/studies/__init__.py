"""The researcher's side: build, launch, monitor."""
