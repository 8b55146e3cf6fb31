"""Which records are of one person. Folds, intervals and tables all count the people that this finds.

Records are one person's if they have the same patient, the same personal calibration, or samples in common.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import Floats

# Overlaps are looked for in so much of each record's start. That covers copies, and short excerpts.
COMPARED_S = 1800
# A landmark is the highest sample within 2 s either way. It is hashed by the ranks of samples after it, and
# by its distance from the last landmark, since steady pulses of one rate can rank alike in two people.
_LANDMARK_S, _RANKED, _RANKED_APART_S = 2, 20, 0.148
_FEWEST_LEVELS = 12  # the ranks of a flat or square wave are the same in anyone
_FEWEST_SHARED = 5  # in the development records, two people shared at most one, and a true overlap 19 or more


class Identity(NamedTuple):
    record: str
    patient: str
    calibration: str | None
    """Only one that is known to belong to a single person."""
    hashes: Sequence[str]


def sample_hashes(samples: Floats, fs_hz: float) -> list[str]:
    """Hashes that two cuts of one signal share, wherever each begins and whatever its gain."""
    second, reach = round(fs_hz), round(_LANDMARK_S * fs_hz)
    ranked = round(_RANKED_APART_S * fs_hz) * np.arange(1, _RANKED + 1)
    known = np.nan_to_num(samples[: len(samples) // second * second], nan=-np.inf)
    peaks = known.reshape(-1, second).argmax(axis=1) + np.arange(0, len(known), second)
    peaks = peaks[(peaks >= reach) & (peaks + max(ranked[-1], reach) < len(known))]
    landmarks = [peak for peak in peaks if known[peak - reach : peak + reach].argmax() == reach]
    hashes = set()
    for previous, landmark in pairwise(landmarks):
        after = known[landmark + ranked]
        if len(np.unique(after)) >= _FEWEST_LEVELS:
            pattern = f"{landmark - previous} {after.argsort(kind='stable').tolist()}"
            hashes.add(hashlib.sha256(pattern.encode()).hexdigest()[:12])
    return sorted(hashes)


def have_same_samples(hashes: set[str], other_hashes: Iterable[str]) -> bool:
    return len(hashes.intersection(other_hashes)) >= _FEWEST_SHARED


def _overlapping(identities: Iterable[Identity]) -> list[tuple[str, str]]:
    """The pairs of records that hold some of the same samples."""
    holders = defaultdict(list)
    for each in identities:
        for sample_hash in each.hashes:
            holders[sample_hash].append(each.record)
    shared = Counter(pair for records in holders.values() for pair in combinations(sorted(set(records)), 2))
    return [pair for pair, count in shared.items() if count >= _FEWEST_SHARED]


def _links(identities: Sequence[Identity]) -> Iterator[tuple[str, str]]:
    first_with: dict[tuple[str, str], str] = {}
    for each in identities:
        yield each.record, first_with.setdefault(("patient", each.patient), each.record)
        if each.calibration:
            yield each.record, first_with.setdefault(("calibration", each.calibration), each.record)
    yield from _overlapping(identities)


def group_by_person(identities: Sequence[Identity]) -> list[list[Identity]]:
    group_of = {each.record: [each] for each in identities}
    for one, other in _links(identities):
        smaller, larger = sorted((group_of[one], group_of[other]), key=len)
        if smaller is not larger:
            larger += smaller
            group_of |= {each.record: larger for each in smaller}
    return sorted(sorted(group) for record, group in group_of.items() if group[0].record == record)
