"""Training the five networks in turn. Each gets new examples, and so sees the earlier ones' errors."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.robust.heart.candidate_beats import gather
from workflow_lib.robust.heart.channel_evidence import detect, in_context
from workflow_lib.robust.heart.delays import align
from workflow_lib.robust.heart.model import CONTEXT_LAYERS, JOINT_LAYERS, SHAPE_LAYERS, HeartModel, Network
from workflow_lib.robust.heart.peaks import find_peaks
from workflow_lib.robust.training.heart.examples import (
    SECONDS,
    Channel,
    Example,
    distance_s,
    invented,
    varied,
)
from workflow_lib.robust.training.heart.fit import fit

EXAMPLES, FEWEST_EXAMPLES = 10_000, 20  # for the shapes; each later stage takes half as many
REAL_SHARE = 0.4
UPDATES_PER_EXAMPLE = 6
# A peak is a beat within the first of these, and no beat beyond the second.
ON_MARK_S, OFF_MARK_S = 0.05, 0.12

Batch = tuple[Floats, Floats]
"""Rows of features, and for each 1, 0, or NaN if it is not known whether it is a beat."""


def _answers(channel: Channel, at: Floats) -> Floats:
    away_s = distance_s(at / FS_HZ, channel.marks_s)
    answers = np.where(away_s <= ON_MARK_S, 1.0, np.where(away_s > OFF_MARK_S, 0.0, np.nan))
    answers[distance_s(at / FS_HZ, channel.unsure_s) < 1] = np.nan
    return answers


def _channel_batch(channel: Channel, shape: Network | None) -> Batch:
    """For the network of shapes, or, given that, for the one of contexts."""
    peaks = find_peaks(channel.trace)
    if shape is None:
        return peaks.views.astype(np.float16), _answers(channel, peaks.at)
    rows, features = in_context(peaks, shape)
    return features, _answers(channel, peaks.at[rows])


def _joint_batch(example: Example, model: HeartModel) -> Batch:
    all_evidence = [
        detect(each.trace, model)._replace(name=str(k)) for k, each in enumerate(example.channels)
    ]
    channels = align(all_evidence)
    candidate_beats = gather(channels)
    shown, unsure, by_lead = np.zeros((3, len(candidate_beats.at)), bool)
    for found, (evidence, *_) in zip(candidate_beats.candidates.T, channels, strict=True):
        own = np.r_[_answers(example.channels[int(evidence.name)], evidence.at), 0][found]
        shown, unsure = shown | (own == 1), unsure | np.isnan(own)
        by_lead |= (own == 1) & (np.r_[evidence.log_odds, 0][found] > 2) & (evidence.kind == "ecg")
    times_s = candidate_beats.at / FS_HZ
    away_s = distance_s(times_s, example.beats_s)
    # Without a lead to time it by, a true pulse is a beat whatever its delay is taken to be.
    untimed = distance_s(times_s, times_s[by_lead]) > 0.6
    answers = np.where((away_s < 0.14) | untimed, shown, 0.0)
    answers[~shown & ((away_s < 0.14) | (untimed & unsure))] = np.nan  # right by chance, or not labelled
    return candidate_beats.features, answers


def _learn(
    batches: Iterable[Batch], widths: Sequence[int], updates: int, rng: np.random.Generator
) -> Network:
    known = [(features[~np.isnan(answers)], answers[~np.isnan(answers)]) for features, answers in batches]
    features, answers = (np.concatenate(each) for each in zip(*known, strict=True))
    return fit(features, answers, widths, updates, rng)


def train_heart_model(records: Sequence[Example], effort: float, rng: np.random.Generator) -> HeartModel:
    """`records` are real ones with their beats, and may be none. Those under `SECONDS` are left out."""
    count = max(round(EXAMPLES * effort), FEWEST_EXAMPLES)
    records = [each for each in records if len(each.channels[0].trace.samples) >= SECONDS * FS_HZ]
    # A long record has more to teach than a short one, and so has one with more channels.
    sizes = np.array([len(each.beats_s) * len(each.channels) for each in records]) ** 0.75

    def examples(number: int) -> Iterator[Example]:
        for _ in range(number):
            is_real = records and rng.random() < REAL_SHARE
            yield (
                varied(records[rng.choice(len(records), p=sizes / sizes.sum())], rng)
                if is_real
                else invented(rng)
            )

    def pair(shapes: Sequence[Network | None], widths: Sequence[int], number: int) -> list[Network]:
        batches: tuple[list[Batch], list[Batch]] = [], []
        for example in examples(number):
            for channel in example.channels:
                group = channel.trace.kind != "ecg"
                batches[group].append(_channel_batch(channel, shapes[group]))
        return [_learn(each, widths, UPDATES_PER_EXAMPLE * number, rng) for each in batches]

    shapes = pair((None, None), SHAPE_LAYERS, count)
    model = HeartModel._make([*shapes, *pair(shapes, CONTEXT_LAYERS, count // 2), ()])
    batches = (_joint_batch(each, model) for each in examples(count // 2))
    return model._replace(joint=_learn(batches, JOINT_LAYERS, UPDATES_PER_EXAMPLE * count // 2, rng))
