"""From a problem to M du/dt = A u + b: the grid, the nodes of `fdm` and the cells of `fvm`."""
