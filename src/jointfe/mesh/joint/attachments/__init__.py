"""The parts of a [joint] table that are steelwork. Each is one function that adds to the layout."""
