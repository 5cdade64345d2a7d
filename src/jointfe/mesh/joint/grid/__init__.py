"""The grid: its planes, its sizes, its elements, and where solids part from shells."""
