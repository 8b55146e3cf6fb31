"""Our figure for each claim of the papers, with an interval from resampling the patients."""
