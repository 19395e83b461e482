"""From M du/dt = A u + b to temperatures, steady or step by step, for either method."""
