"""Pictures of the drivers' results. Nothing is imported here, so that `interpreter` works without NumPy."""
