"""What all study methods share. The methods themselves are the modules of `calculations.engine.methods`."""
