"""What joins the plan to Snakemake, and runs one job in its process."""
