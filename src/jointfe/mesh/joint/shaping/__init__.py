"""What turns the square grid into the real shape: arcs, holes, cuts and slots."""
