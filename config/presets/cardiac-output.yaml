# Sun et al. 2006 on the 120 records of its own list, with the thermodilutions in their numerics.
version: 1
source: archive
archive:
  database: cardiac-output
studies: [abnormality]
methods: [FE]
abnormality:
  max_hours: null
