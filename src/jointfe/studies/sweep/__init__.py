"""Parametric studies. `engine.Batch` runs any list of cases, and resumes."""
