"""The released names of `robust.heart.candidate_beats`."""

from workflow_lib.robust.heart.candidate_beats import *  # noqa: F403
from workflow_lib.robust.heart.candidate_beats import NOISE_PENALTY, PER_SLOT, SLOTS, CandidateBeats
from workflow_lib.robust.recognition.cut import NO_BEAT

Moments, MURK_COST, SEATS, PER_SEAT, NO_MOMENT = CandidateBeats, NOISE_PENALTY, SLOTS, PER_SLOT, NO_BEAT
