"""`pulsefuse manuscript`: a study's figures, tables, methods and citations, as a paper needs them."""
