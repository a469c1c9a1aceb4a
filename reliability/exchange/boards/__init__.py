"""Parts lists from design tools and drawings, as boards of the catalogue."""
