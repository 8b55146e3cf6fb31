"""pulsefuse live: rows of samples in, and a line for each second out."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import click

from workflow_lib.commands.live_lines import arriving_lines
from workflow_lib.commands.live_samples import LiveSamples
from workflow_lib.commands.live_times import RateChanged
from workflow_lib.config.load import parse_assignments
from workflow_lib.core.compiling import compile_once
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.clock import WallClock
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.tracking.finishing import with_clock
from workflow_lib.tracking.pieces import check_trackable
from workflow_lib.tracking.record import Tracked
from workflow_lib.tracking.tracker import SECTIONS, Tracker, causal_config


def _print(tracked: Tracked, start: WallClock | None, as_json: bool) -> None:
    for note in tracked.notes:
        if not note.startswith("Channels used"):  # the file's own list is fuller
            click.echo(f"Note: {note}", err=True)
    if not len(vitals := tracked.vitals):
        return
    rows = with_clock(vitals.sort_values("time_s", kind="stable"), start)
    if as_json:
        text = rows.to_json(orient="records", lines=True, double_precision=3)
    else:
        text = rows.to_csv(index=False, header=rows["time_s"].iloc[0] == 0, lineterminator="\n")
    click.echo(text, nl=False)


def tracked_blocks(samples: LiveSamples, tracker: Tracker) -> Iterator[Tracked]:
    """A bad row ends the stream, but loses nothing before it."""
    try:
        yield from map(tracker.push, samples)
    except RateChanged:
        raise
    except (InputError, OSError):
        yield tracker.finish()
        raise
    yield tracker.finish()


def live(file: str, follow: bool, as_json: bool, assignments: Sequence[str]) -> None:
    config, stopped = causal_config(parse_assignments(assignments), "--set"), threading.Event()
    path = Path("standard input" if file == "-" else file)
    try:
        descriptor = sys.stdin.fileno() if file == "-" else os.open(file, os.O_RDONLY)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from error
    compile_once("tracking")
    for number in (signal.SIGINT, signal.SIGTERM):  # so that no row is cut short, and the last ones are given
        signal.signal(number, lambda *_: stopped.set())
    try:
        lines = arriving_lines(descriptor, str(path), config.read.encoding, follow, stopped.is_set)
        samples = LiveSamples(path, lines, replace(config.read, encoding="auto"))
        check_trackable(head := samples.head)
    except InputError:
        if stopped.is_set():
            return
        raise
    # The samples come in mV and mmHg, and the roles are decided.
    roles = {
        kind: [each.name for each in head.channels if each.kind == kind] for kind in ("ecg", "abp", "pleth")
    }
    settings = {name: value for name, value in asdict(config).items() if name in SECTIONS}
    settings["read"] = asdict(ReadSettings()) | roles | {"abp_units": "mmHg"}
    tracker = Tracker({each.channel.name: each.channel.signal.fs_hz for each in samples.columns}, settings)
    for note in (
        *head.notes,
        head.describe_channels(),
        "This is research software, and not for patient care.",
    ):
        click.echo(f"Note: {note}", err=True)
    try:
        for tracked in tracked_blocks(samples, tracker):
            _print(tracked, head.start, as_json)
    except BrokenPipeError:
        os.dup2(
            os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno()
        )  # or Python's last flush would complain
