"""What a second of arterial pressure can be. The series `artifact` holds an index into `CLASSES`."""

CLASSES = ("clean", "sat_max", "sat_min", "reduced_pp", "square", "high_freq", "impulse", "other")
CLEAN, OTHER = CLASSES.index("clean"), CLASSES.index("other")
