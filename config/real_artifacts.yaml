# Stretches of real arterial lines that hold an artifact (docs/artifacts.md). Only their times are here: the samples
# are in the training set of PhysioNet's Challenge 2015 (Clifford et al. 2015), which can be fetched record by record.
#
# They are model-labelled. Candidates were the records whose peaks, troughs or pulse pressure strayed far from their
# running medians; no method under test took part. A language model then chose and named each stretch from plots of it,
# to about a tenth of a second. What was being done to the line is a guess from the wave.

# The line shows none of the donor's pulses.
real_handling:
  - {record: a123l, start_s: 94, stop_s: 101, looks_like: "flush"}
  - {record: a273l, start_s: 305.9, stop_s: 308.6, looks_like: "flush"}
  - {record: a297l, start_s: 153, stop_s: 180.4, looks_like: "closed stopcock, zeroing and flush"}
  - {record: a584s, start_s: 43.8, stop_s: 50, looks_like: "closed stopcock"}
  - {record: a651l, start_s: 55, stop_s: 63, looks_like: "closed stopcock"}
  - {record: a651l, start_s: 170, stop_s: 181.5, looks_like: "closed stopcock"}
  - {record: a651l, start_s: 193.6, stop_s: 202.6, looks_like: "closed stopcock"}
  - {record: a807l, start_s: 17.5, stop_s: 58, looks_like: "closed stopcock"}
  - {record: a807l, start_s: 66, stop_s: 100, looks_like: "closed stopcock"}
  - {record: a807l, start_s: 217.4, stop_s: 222.6, looks_like: "flush"}
  - {record: b659l, start_s: 72.1, stop_s: 79.9, looks_like: "flush"}
  - {record: t209l, start_s: 0, stop_s: 19, looks_like: "closed stopcock"}
  - {record: v131l, start_s: 61.3, stop_s: 93, looks_like: "zeroing and flush"}
  - {record: v290s, start_s: 137.7, stop_s: 161.4, looks_like: "blood draw"}
  - {record: v290s, start_s: 162.9, stop_s: 168.1, looks_like: "flush"}
  - {record: v324s, start_s: 27.3, stop_s: 29.6, looks_like: "flush"}
  - {record: v361l, start_s: 99.4, stop_s: 102.6, looks_like: "closed stopcock"}
  - {record: v361l, start_s: 108.6, stop_s: 140.3, looks_like: "blood draw"}
  - {record: v361l, start_s: 166.7, stop_s: 176.1, looks_like: "flush"}
  - {record: v365l, start_s: 290.5, stop_s: 311, looks_like: "closed stopcock"}
  - {record: v405l, start_s: 161.3, stop_s: 185.3, looks_like: "flush"}
  - {record: v481l, start_s: 97.2, stop_s: 118.8, looks_like: "zeroing"}
  - {record: v611l, start_s: 78.2, stop_s: 102, looks_like: "open line, flushed several times"}
  - {record: v718s, start_s: 158.5, stop_s: 194.2, looks_like: "zeroing"}
  - {record: v827l, start_s: 35.3, stop_s: 49.4, looks_like: "blood draw"}
  - {record: v842s, start_s: 194, stop_s: 199.9, looks_like: "flush"}
  - {record: v842s, start_s: 223.6, stop_s: 237.6, looks_like: "blood draw"}
  - {record: v842s, start_s: 238.9, stop_s: 243.6, looks_like: "flush"}
  - {record: v845l, start_s: 34, stop_s: 44.7, looks_like: "blood draw"}
  - {record: v845l, start_s: 66.2, stop_s: 76, looks_like: "zeroing and flush"}
  - {record: v845l, start_s: 78.6, stop_s: 82.5, looks_like: "flush"}

# The line is shaken. Each was kept only if no pulse showed once the usual beat had been taken out.
real_motion:
  - {record: b268s, start_s: 176.5, stop_s: 187, looks_like: "shaking"}
  - {record: b268s, start_s: 202.5, stop_s: 208, looks_like: "shaking"}
  - {record: v176s, start_s: 60.8, stop_s: 67, looks_like: "shaking"}
  - {record: v176s, start_s: 134.8, stop_s: 143, looks_like: "shaking"}
  - {record: v179l, start_s: 20, stop_s: 28, looks_like: "shaking"}
  - {record: v200s, start_s: 5.5, stop_s: 20, looks_like: "shaking"}
  - {record: v205l, start_s: 83.5, stop_s: 87.5, looks_like: "shaking"}
  - {record: v205l, start_s: 115.5, stop_s: 119, looks_like: "shaking"}
  - {record: v247l, start_s: 30.5, stop_s: 34.5, looks_like: "jolts"}
  - {record: v247l, start_s: 46, stop_s: 49.6, looks_like: "jolts"}
  - {record: v361l, start_s: 205, stop_s: 222, looks_like: "shaking"}
  - {record: v381l, start_s: 151.5, stop_s: 161, looks_like: "shaking"}
  - {record: v481l, start_s: 68.5, stop_s: 75, looks_like: "shaking"}
  - {record: v620s, start_s: 107.5, stop_s: 127, looks_like: "jolts"}
