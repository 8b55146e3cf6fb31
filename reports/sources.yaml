# The databases that a run may fetch. The report credits those that its files came from, by their folders.
# Each has an entry of the same name in manuscript_references.bib.
physionet: >-
  Goldberger et al. 2000. PhysioBank, PhysioToolkit, and PhysioNet. Circulation 101(23):e215-e220.
databases:
  mimic3wdb:
    citation: Moody, Moody, Villarroel, Clifford and Silva 2020. MIMIC-III Waveform Database. doi:10.13026/c2607m.
    licence: Open Data Commons Open Database License 1.0
  mimic3wdb-matched:
    citation: Moody, Moody, Villarroel, Clifford and Silva 2020. MIMIC-III Waveform Database Matched Subset.
    licence: Open Data Commons Open Database License 1.0
  mimic4wdb:
    citation: Moody et al. 2022. MIMIC-IV Waveform Database.
    licence: Open Data Commons Open Database License 1.0
  challenge-2014:
    citation: >-
      Moody, Moody and Silva 2014. Robust detection of heart beats in multimodal data: the PhysioNet/Computing in
      Cardiology Challenge 2014. Computing in Cardiology 41:549-552.
    licence: &attribution Open Data Commons Attribution License 1.0
  challenge-2015:
    citation: >-
      Clifford et al. 2015. The PhysioNet/Computing in Cardiology Challenge 2015: reducing false arrhythmia alarms in
      the ICU. Computing in Cardiology 42:273-276.
    licence: *attribution
  mitdb:
    citation: >-
      Moody and Mark 2001. The impact of the MIT-BIH Arrhythmia Database. IEEE Engineering in Medicine and Biology
      20(3):45-50.
    licence: *attribution
  nstdb:
    citation: >-
      Moody, Muldrow and Mark 1984. A noise stress test for arrhythmia detectors. Computers in Cardiology 11:381-384.
    licence: *attribution
  vfdb:
    citation: >-
      Greenwald 1986. Development and analysis of a ventricular fibrillation detector. M.S. thesis, MIT.
    licence: *attribution
  cudb:
    citation: >-
      Nolle, Badura, Catlett, Bowser and Sketch 1986. CREI-GARD, a new concept in computerized arrhythmia monitoring
      systems. Computers in Cardiology 13:515-518.
    licence: *attribution
  slpdb:
    citation: >-
      Ichimaru and Moody 1999. Development of the polysomnographic database on CD-ROM. Psychiatry and Clinical
      Neurosciences 53:175-177.
    licence: *attribution
  vitaldb:
    citation: >-
      Lee, Park, Yoon, Yang, Park and Jung 2022. VitalDB, a high-fidelity multi-parameter vital signs database in
      surgical patients. Scientific Data 9:279. doi:10.1038/s41597-022-01411-5.
    licence: Creative Commons Attribution 4.0, as PhysioNet serves it; VitalDB's own site has other terms
  cardiac-output:
    citation: >-
      The list of records is from Sun, Reisner, Saeed and Mark 2005. Estimating cardiac output from arterial blood
      pressure waveforms: a critical evaluation using the MIMIC II database. Computers in Cardiology 32:295-298.
    licence: the records are those of mimic3wdb, under its licence
