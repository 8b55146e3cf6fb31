# The MIT-BIH Polysomnographic Database under the papers' protocol: 18 nights of 16 men with a radial line.
# It is the smallest open database with whole hours of ECG and arterial pressure.
version: 1
source: archive
archive:
  database: slpdb
