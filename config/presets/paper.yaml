# The MIMIC waveform database under the papers' protocol: clean runs of an hour, blocks of 5 minutes.
version: 1
source: archive
shards: 32
archive:
  database: mimic3wdb
  # The papers scanned 2,500 patients.
  patients: 2500
