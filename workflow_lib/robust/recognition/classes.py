"""What the network can call a second of arterial pressure."""

# The papers' artifacts. The series `artifact` holds an index into these.
CLASSES = ("clean", "sat_max", "sat_min", "reduced_pp", "square", "high_freq", "impulse", "other")
CLEAN, OTHER = CLASSES.index("clean"), CLASSES.index("other")
# What is wrong with a line that is not clean, whatever the artifact. Each is one of the line's states.
FAULTS = ("closed", "damped", "ringing", "clipped", "noisy")
FAULT_OF_CLASS = {
    "sat_max": "closed",
    "sat_min": "damped",
    "reduced_pp": "damped",
    "square": "closed",
    "high_freq": "noisy",
    "impulse": "noisy",
}
