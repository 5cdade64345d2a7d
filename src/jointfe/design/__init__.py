"""Closed-form design models, one module or package per source. They know nothing of the solver."""
