"""The Snakemake workflow: `plan` lists the jobs, `steps` says what each does, and `engine` runs them."""
