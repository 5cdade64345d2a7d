"""Deierlein (1988): a steel beam through a reinforced-concrete column."""
