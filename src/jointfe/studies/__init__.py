"""Running a case, and the studies made of several."""
