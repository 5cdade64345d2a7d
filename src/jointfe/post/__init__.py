"""Result files, engineering measures, pictures and reports."""
