"""Builds a Model on a user's own mesh."""
