"""Element formulations. Each handles all the elements of one part at once."""
