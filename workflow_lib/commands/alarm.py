"""pulsefuse alarm: judge one alarm."""

import json
from collections.abc import Sequence
from dataclasses import asdict

import click

from workflow_lib.config.load import load_config, parse_assignments
from workflow_lib.inputs.records.open import open_record
from workflow_lib.tracking.alarm import judge_recording


def alarm(record: str, alarm_type: str, at_s: str, method: str, assignments: Sequence[str]) -> None:
    config = load_config(None, parse_assignments(assignments))
    recording = open_record(record, config.read)
    verdict = judge_recording(recording, alarm_type, at_s, method, config)
    for note in (*recording.notes, recording.describe_channels()):
        click.echo(f"Note: {note}", err=True)
    click.echo(json.dumps(asdict(verdict) | {"method": method.upper()}))
