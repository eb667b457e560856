"""The checker of solvers' Q-resolution traces."""
