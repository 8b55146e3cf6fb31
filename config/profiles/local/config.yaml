# The default scheduler solves a linear program for each batch, which costs more than most of our jobs.
scheduler: greedy
rerun-triggers: [mtime]
# Progress and errors, without a paragraph for each job.
quiet: [rules]
