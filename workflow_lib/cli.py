"""The command line. Exit status: 0 done, 1 failed, 2 bad usage or input."""

import sys
from typing import Any

import click

from workflow_lib.errors import InputError, RunError

_set_option = click.option(
    "--set", "assignments", multiple=True, metavar="KEY=VALUE", help="Change a setting, such as kalman.q=0.2."
)
_results_argument = click.argument("out", type=click.Path(exists=True, file_okay=False))


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, RunError, OSError) as error:
            click.echo(f"Error: {error}", err=True)
            sys.exit(2 if isinstance(error, InputError) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pulsefuse")
def main() -> None:
    """Blood pressure and heart rate from ICU waveforms, despite artifacts. Not a medical device."""


@main.command(context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument(
    "words", nargs=-1, type=click.UNPROCESSED, metavar="[PRESET | FILE.yaml] [TARGET] [SNAKEMAKE FLAG]..."
)
@click.option("--records", metavar="DIR", help="Take every record under DIR in place of the preset's source.")
@click.option("--out", metavar="DIR", help="The results folder.  [default: results]")
@_set_option
def run(words: tuple[str, ...], records: str | None, out: str | None, assignments: tuple[str, ...]) -> None:
    """Run the studies, from records to a report.

    The presets are demo (simulated, offline; the default), paper (MIMIC) and short (Challenge 2015).
    With -n it shows what would run, why, and at what cost. The target `download` only fetches the records.
    """
    from workflow_lib.commands import run as command

    sys.exit(command.run(words, records, out, assignments))


@main.command()
@click.argument("record")
@click.option("--out", required=True, metavar="DIR", help="The folder for the results.")
@_set_option
def track(record: str, out: str, assignments: tuple[str, ...]) -> None:
    """Estimate heart rate and pressures in one WFDB, CSV or EDF record.

    Writes vitals.csv, beats.csv, WFDB annotation files and a page to zoom into.
    """
    from workflow_lib.commands import track as command

    command.track(record, out, assignments)


@main.command()
@click.argument("record")
@click.option("--type", "alarm_type", required=True, type=click.Choice(["bradycardia", "tachycardia"], False))
@click.option(
    "--at", "at_s", required=True, type=float, metavar="SECONDS", help="The alarm's time in the record."
)
@click.option(
    "--method", default="ROBUST", show_default=True, metavar="NAME", help="Or FUSE, ABP, ECG, SH, SH_NOSQI."
)
@_set_option
def alarm(record: str, alarm_type: str, at_s: float, method: str, assignments: tuple[str, ...]) -> None:
    """Judge one alarm, reading nothing later than 3 s after it. Prints JSON."""
    from workflow_lib.commands import alarm as command

    command.alarm(record, alarm_type, at_s, method, assignments)
