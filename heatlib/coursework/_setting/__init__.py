"""Set an assignment: `heatlib release` and `heatlib example`."""
