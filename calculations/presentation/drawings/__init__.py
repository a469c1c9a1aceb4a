"""Diagrams and plots as SVG, for pages and documents. Free of Django."""
