"""pulsefuse alarm: judge one alarm."""

import json
from collections.abc import Sequence
from dataclasses import asdict

import click

from workflow_lib.config_load import load_config, parse_assignments
from workflow_lib.records.open import open_record
from workflow_lib.studies.alarms import judge_alarm


def alarm(record: str, alarm_type: str, at_s: float, method: str, assignments: Sequence[str]) -> None:
    config = load_config(None, parse_assignments(assignments))
    recording, method = open_record(record, config.read), method.upper()
    verdict = judge_alarm(recording, alarm_type, at_s, method, config.alarms, config.measure, config.estimate)
    click.echo(json.dumps(asdict(verdict) | {"method": method}))
