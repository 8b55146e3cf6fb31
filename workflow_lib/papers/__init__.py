"""All that the papers publish, as they publish it. docs/methods.md says what they leave open.

beats           Pulse onsets (Zong et al. 2003), and the QRS detectors DF and LT
quality         wSQI (Zong et al. 2004), jSQI (Sun et al. 2006), the ECG's indices (Li et al. 2008),
                and the morphogram
measure         The chain from samples to each second's values and quality, with ψ (Li et al. 2009, Eq. 5)
estimate        FE, SH, the Kalman filter KF (Li et al. 2009, Eqs 8-13) and the fusion FUSE (Eqs 14 and 15)
corrupt         The six pressure artifacts (Li et al. 2009, Eqs 1-4), and noise for the ECG (Li et al. 2008)
alarm_rates     The extreme heart rates by which both papers of Li et al. judge an alarm
cardiac_output  The estimators and calibrations of Sun et al. (2006)
"""
