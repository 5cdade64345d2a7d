"""The same models in other solvers. Each gives rows of load factor, load and displacement."""
