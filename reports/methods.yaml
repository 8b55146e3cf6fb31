# What each method is, and its look on every page. The colours are Okabe and Ito's, which colour-blind readers
# tell apart. Markers (matplotlib's) and dashes (pixels on and off) tell the methods apart in grey.
FE:
  text: Feature extraction. The values as measured from each beat, with no filter.
  colour: "#777777"
  marker: "."
LT:
  text: The heart rate as measured by the second QRS detector, the length transform.
  colour: "#000000"
  marker: "<"
  dash: [1, 2]
SH:
  text: Sample-and-hold. Keeps the last good value while the signal's quality is low.
  colour: "#e69f00"
  marker: s
SHM:
  text: Sample-and-hold on whichever ECG lead is best.
  colour: "#b09c00"
  marker: P
  dash: [4, 2]
KF_NOSQI:
  text: A Kalman filter that ignores the signal's quality.
  colour: "#56b4e9"
  marker: v
  dash: [4, 2]
KF:
  text: A Kalman filter that weighs each value by the signal's quality (Li et al. 2008, 2009).
  colour: "#0072b2"
  marker: o
FUSE:
  text: The Kalman filters of all channels and of the cuff, fused (Li et al. 2008, 2009).
  colour: "#cc79a7"
  marker: d
  dash: [4, 2]
ROBUST:
  text: Our method. It names the artifact, uses what that leaves intact, and gives a 95 % interval. It reads 5 s ahead.
  colour: "#d55e00"
  marker: ^
SMOOTH:
  text: As ROBUST, but it reads the whole record, and so bridges an artifact from both ends.
  colour: "#009e73"
  marker: "*"
