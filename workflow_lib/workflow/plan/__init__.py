"""Which jobs a run has, which of them are done, and what the rest will cost. Nothing here runs a job."""
