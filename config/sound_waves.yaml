# Stretches of real arterial lines whose wave is odd, and yet the patient's own. The recogniser learns from them
# (docs/pressures.md), since the papers' quality index would keep most of them out of its clean segments.
#
# They are model-labelled, from plots of the records of Challenge 2015 (Clifford et al. 2015) that the index or an
# earlier recogniser doubted. A wave counted as sound if its pulses followed the ECG, and kept their shape or changed it slowly.

- {record: a109l, start_s: 0, stop_s: 300, looks_like: "ectopic beats, and a wandering pulse pressure"}
- {record: b560s, start_s: 0, stop_s: 300, looks_like: "bradycardia"}
- {record: b562s, start_s: 0, stop_s: 300, looks_like: "bradycardia"}
- {record: b659l, start_s: 85, stop_s: 280, looks_like: "a sharp peak and a deep notch"}
- {record: f440s, start_s: 140, stop_s: 250, looks_like: "a high, narrow peak"}
- {record: f563l, start_s: 0, stop_s: 250, looks_like: "a notched peak, and weak beats"}
- {record: t173l, start_s: 0, stop_s: 280, looks_like: "a dicrotic wave in tachycardia"}
- {record: t174s, start_s: 0, stop_s: 300, looks_like: "a dicrotic wave in atrial fibrillation"}
- {record: t251l, start_s: 100, stop_s: 250, looks_like: "uneven pulses in tachycardia"}
- {record: t409l, start_s: 0, stop_s: 300, looks_like: "a dicrotic wave in tachycardia"}
- {record: t418s, start_s: 0, stop_s: 300, looks_like: "a dicrotic wave"}
- {record: t424s, start_s: 0, stop_s: 90, looks_like: "atrial fibrillation"}
- {record: t690s, start_s: 0, stop_s: 95, looks_like: "atrial fibrillation"}
- {record: t739l, start_s: 0, stop_s: 180, looks_like: "a low pressure"}
- {record: t760s, start_s: 0, stop_s: 150, looks_like: "atrial fibrillation"}
- {record: v122s, start_s: 185, stop_s: 300, looks_like: "a low, narrow pulse"}
- {record: v133l, start_s: 0, stop_s: 290, looks_like: "strong and weak beats in turn"}
- {record: v179l, start_s: 30, stop_s: 160, looks_like: "a slow rise and fall"}
- {record: v294s, start_s: 0, stop_s: 300, looks_like: "a balloon pump"}
- {record: v295l, start_s: 0, stop_s: 300, looks_like: "a balloon pump"}
- {record: v312s, start_s: 0, stop_s: 115, looks_like: "two waves for each beat"}
- {record: v328s, start_s: 150, stop_s: 300, looks_like: "a wide pulse, and ectopic beats"}
- {record: v381l, start_s: 165, stop_s: 300, looks_like: "a high pressure in tachycardia"}
- {record: v392s, start_s: 140, stop_s: 260, looks_like: "a dicrotic wave"}
- {record: v491l, start_s: 0, stop_s: 280, looks_like: "ectopic beats"}
- {record: v564s, start_s: 0, stop_s: 180, looks_like: "a notched peak, and weak beats"}
- {record: v571l, start_s: 0, stop_s: 290, looks_like: "a deep notch"}
- {record: v607l, start_s: 0, stop_s: 290, looks_like: "a sharp peak"}
- {record: v646s, start_s: 0, stop_s: 300, looks_like: "a balloon pump"}
