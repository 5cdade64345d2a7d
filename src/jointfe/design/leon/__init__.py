"""Leon (1999): partially restrained composite connections, and their beams and frames."""
