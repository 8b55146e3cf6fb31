# The open databases behind the README's figures: Challenge 2014 and 2015, mitdb, vfdb, cudb, and nstdb's noise.
# Only Challenge 2014's records are long enough for the stress test, with one clean and one noisy block of 5 minutes.
# It has all three groups of the leaderboard's artifacts.
version: 1
source: archive
archive:
  database: validation
select:
  min_duration_s: 540
inject:
  artifacts: [sat_max, sat_min, reduced_pp, square, high_freq, impulse, zero_drift, pump_ripple, dropouts, real_handling, real_motion]
