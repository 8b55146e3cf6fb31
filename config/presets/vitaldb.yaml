# VitalDB's operations with an arterial line, under the papers' protocol.
version: 1
source: archive
archive:
  database: vitaldb
  adults_only: true
  # About 2 GB, and an afternoon. Null takes all.
  patients: 100
