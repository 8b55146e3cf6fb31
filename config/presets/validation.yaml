# The open databases behind the README's figures: Challenge 2014 and 2015, mitdb, vfdb, cudb, and nstdb's noise.
# Only Challenge 2014's records are long enough for the stress test, with one clean and one noisy block of 5 minutes.
version: 1
source: archive
archive:
  database: validation
select:
  min_duration_s: 540
