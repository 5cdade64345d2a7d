"""A small-strain, static, nonlinear finite-element solver. It knows nothing of joints."""
