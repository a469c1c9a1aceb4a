"""How a run found its figures, for pages and documents alike. Free of Django and of markup but MathML."""
