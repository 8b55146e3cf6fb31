"""Whether a channel shows that the heart ejects. Motion gives a few pulses too, but seldom three in a row."""

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.candidate_beats import NEAR
from workflow_lib.robust.heart.channel_evidence import CLEAR, ChannelEvidence, clarity_before
from workflow_lib.robust.heart.delays import Aligned

SURE_LOG_ODDS, STEADY_S = 2.0, 2.0


def sure_pulses(witness: ChannelEvidence) -> Floats:
    """In samples."""
    return witness.at[witness.log_odds > SURE_LOG_ODDS]


def thirds_in_a_row(at: Floats) -> Ints:
    """The indices of the pulses that come soon after two others."""
    is_close = np.diff(at) < STEADY_S * FS_HZ
    return np.flatnonzero(is_close[1:] & is_close[:-1]) + 2


def steady_pulses(channel: Aligned, heartbeats: Heartbeats) -> Floats:
    """In samples. A pulse counts in a clear channel, and in any if it follows a complex."""
    complexes = np.sort(
        np.concatenate([np.empty(0), *(sure_pulses(each.witness) for each in heartbeats.leads)])
    )
    follows = np.searchsorted(complexes, channel.at + NEAR) > np.searchsorted(complexes, channel.at - NEAR)
    own = channel.witness
    at = own.at[(own.log_odds > 0) & (follows | (clarity_before(own) > CLEAR))]
    return at[thirds_in_a_row(at)]
