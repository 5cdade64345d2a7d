"""Typed input: cases, their units, the section table, and reading them from files."""
