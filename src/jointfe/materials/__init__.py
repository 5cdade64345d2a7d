"""Point laws: strain and old state in; stress, tangent and new state out."""
