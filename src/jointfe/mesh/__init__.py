"""Builders that take a case and return a plain Model."""
