"""The tests of ROBUST beyond the papers: alter a clean segment, measure it, and score the values.

`catalogue` lists the scenarios, and `trials` runs one. `episodes`, `line_faults` and `situations` are the
alterations, and `scores` fills the tables.
"""
