"""Results as people read them: numbers, tables, formulas and drawings, for pages, documents and the command."""
