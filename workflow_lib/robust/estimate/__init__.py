"""From the evidence of each second to ROBUST's and SMOOTH's values, intervals and trust."""
