"""Spreadsheets as engineers keep them: file → grids → tables with known columns → records. Free of Django."""
