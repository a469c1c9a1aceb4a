"""What engineers enter: projects, the parts catalogue and the hierarchy of items."""
