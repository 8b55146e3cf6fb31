"""The command line. Exit status: 0 done, 1 failed, 2 bad usage or input."""

import sys
from pathlib import Path
from typing import Any

import click

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.methods.alarms.settings import ALARM_TYPES

_set_option = click.option(
    "--set", "assignments", multiple=True, metavar="KEY=VALUE", help="Change a setting, such as kalman.q=0.2."
)
_verbose_option = click.option(
    "--verbose",
    is_flag=True,
    help="Show Snakemake's log, which otherwise goes only to OUT/logs/snakemake.log.",
)
_results_argument = click.argument("out", type=click.Path(exists=True, file_okay=False))
_moved_option = click.option(
    "--records",
    type=click.Path(exists=True, file_okay=False),
    metavar="DIR",
    help="Where the records lie now.",
)


class _WithSnakemakeFlags(click.Command):
    ignore_unknown_options = True

    def get_help_option_names(self, ctx: click.Context) -> list[str]:
        """Click would find a short option in any of Snakemake's that holds its letter."""
        return ["--help"]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, ["--help" if word == "-h" else word for word in args])


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        # Click handles these, the first as under `| head`.
        except (BrokenPipeError, click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except (InputError, RunError, OSError) as error:
            click.echo(f"Error: {error}", err=True)
            sys.exit(2 if isinstance(error, InputError) else 1)
        except Exception as error:
            from workflow_lib.core.unexpected import logged

            click.echo(f"Error: {logged(error)}", err=True)
            sys.exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pulsefuse")
def main() -> None:
    """Blood pressure and heart rate from ICU waveforms, despite artifacts. Not a medical device.

    \b
    Examples:
      pulsefuse track RECORD --out tracked    # values for each second, and a page
      pulsefuse track FOLDER --out cohort     # the same for every record in it
      pulsefuse run                           # the papers' studies, simulated
      pulsefuse run -h                        # help on one command
    """


@main.command(cls=_WithSnakemakeFlags)
@click.argument(
    "words",
    nargs=-1,
    type=click.UNPROCESSED,
    metavar="[PRESET | FILE.yaml | CRATE] [TARGET] [SNAKEMAKE FLAG]...",
)
@click.option("--records", metavar="DIR", help="Take every record under DIR in place of the preset's source.")
@click.option("--out", metavar="DIR", help="The results folder.  [default: results]")
@_set_option
@_verbose_option
def run(
    words: tuple[str, ...], records: str | None, out: str | None, assignments: tuple[str, ...], verbose: bool
) -> None:
    """Run the studies, from records to a report. The same command carries on after a failure.

    \b
    Presets:
      demo            a simulated cohort, offline (the default)
      validation      the open databases behind the README's figures
      sleep           16 people's nights under the papers' protocol
      vitaldb         VitalDB's operations under the papers' protocol
      cardiac-output  Sun's 120 records and their thermodilutions
      paper           MIMIC under the papers' protocol; the download takes weeks
      short           Challenge 2015, or your own records of a few minutes
      blocks          your own records of ten minutes, with the papers' 5 min blocks

    \b
    Targets, for a part of the run:
      download, selection, stress_test, alarm_study, abnormality_study,
      morphogram_study, recognition_study, heartbeat_study, recogniser,
      or a file of the results, such as tables/table_s1.csv

    \b
    Examples:
      pulsefuse run
      pulsefuse run short --records FOLDER --out results
      pulsefuse run --set kalman.q=0.3 -n      # what would run, why, at what cost
      pulsefuse run paper download --set archive.qualifying_patients=20
      pulsefuse run paper --profile slurm
      pulsefuse run theirs.crate.zip --records FOLDER    # do the tables match?

    Any other flag goes to Snakemake, such as --cores 2 or --keep-going; see `snakemake --help`.
    """
    from workflow_lib.commands import run as command

    sys.exit(command.run(words, records, out, assignments, verbose))


@main.command(cls=_WithSnakemakeFlags)
@click.argument("record", metavar="RECORD | FOLDER")
@click.argument("flags", nargs=-1, type=click.UNPROCESSED, metavar="[SNAKEMAKE FLAG]...")
@click.option("--out", required=True, metavar="DIR", help="The folder for the results.")
@click.option("--cleaned", is_flag=True, help="Also write the RECORD as WFDB, with unsound pressure invalid.")
@_set_option
@_verbose_option
def track(
    record: str,
    flags: tuple[str, ...],
    out: str,
    assignments: tuple[str, ...],
    verbose: bool,
    cleaned: bool = False,
) -> None:
    """Estimate heart rate and pressures for each second, from WFDB, text, EDF, MATLAB and more.

    For one RECORD it writes vitals.csv, tables of beats and line states, WFDB annotations and a page.
    For a FOLDER it writes results.duckdb and a report, and does again only what has changed.

    \b
    Examples:
      pulsefuse track bed4.csv --out tracked
      pulsefuse track bed4.csv --out tracked --set read.abp=P1 --set methods=ROBUST
      pulsefuse track recordings --out cohort
      pulsefuse track recordings --out cohort --profile slurm

    With a FOLDER, any other flag goes to Snakemake, such as -n or --cores 2; see `snakemake --help`.
    """
    if record.startswith("-") and not Path(record).exists():
        raise click.UsageError(f"no such option: {record}. Snakemake's flags go after the FOLDER")
    if Path(record).is_dir() and not Path(f"{record}.hea").is_file():
        if cleaned:
            raise click.UsageError("--cleaned is for one record; track each of the folder's with it in turn")
        from workflow_lib.commands.track_folder import track_folder

        sys.exit(track_folder(record, out, assignments, flags, verbose))
    if flags:
        raise click.UsageError(f"cannot use {flags[0]} with one record; for several, give their folder")
    from workflow_lib.commands import track as command

    command.track(record, out, assignments, cleaned)


@main.command()
@_results_argument
@click.option("--to", "folder", required=True, metavar="DIR", help="Where to write.")
def manuscript(out: str, folder: str) -> None:
    """Write a study's figures as PDF, its tables as LaTeX and CSV, a methods paragraph and the citations.

    \b
    Example:
      pulsefuse manuscript results --to paper
    """
    from workflow_lib.commands.manuscript import write_manuscript
    from workflow_lib.outputs.provenance.results import Results

    click.echo(f"All the parts in one document: {write_manuscript(Results(Path(out)), Path(folder))}")


@main.command("page")
@_results_argument
@click.argument("record")
@click.option("--to", "path", metavar="FILE", help="The page to write.  [default: beside OUT]")
@click.option(
    "--start", metavar="TIME", help="Where the page begins: seconds, or a clock time such as 14:05."
)
@click.option("--stop", metavar="TIME", help="Where it ends. A few hours keep every sample.")
@_moved_option
def _page(
    out: str, record: str, path: str | None, start: str | None, stop: str | None, records: str | None
) -> None:
    """Write the page of waveforms of one record of a tracked folder.

    \b
    Examples:
      pulsefuse page cohort bed4
      pulsefuse page cohort bed4 --start 14:00 --stop 15:30
    """
    from workflow_lib.commands.page import write_page
    from workflow_lib.outputs.provenance.results import Results

    results = Results(Path(out), Path(records) if records else None)
    click.echo(f"Page: {write_page(results, record, Path(path) if path else None, start, stop)}")


@main.command()
@click.argument("record")
@click.option("--type", "alarm_type", required=True, type=click.Choice(ALARM_TYPES, False))
@click.option(
    "--at", "at_s", required=True, metavar="TIME", help="Seconds into the record, or its clock: 14:05:30."
)
@click.option(
    "--method",
    default="ROBUST",
    show_default=True,
    metavar="NAME",
    help="For bradycardia and tachycardia also FUSE, ABP, ECG, SH or SH_NOSQI, which read 3 s more.",
)
@_set_option
def alarm(record: str, alarm_type: str, at_s: str, method: str, assignments: tuple[str, ...]) -> None:
    """Judge one alarm from the signals up to it. Prints JSON. When in doubt, the alarm stands.

    \b
    Examples:
      pulsefuse alarm bed4.csv --type asystole --at 300
      pulsefuse alarm bed4.edf --type ventricular_tachycardia --at 14:05:30
    """
    from workflow_lib.commands import alarm as command

    command.alarm(record, alarm_type, at_s, method, assignments)


@main.command("live")
@click.argument("file", default="-", type=click.Path(dir_okay=False, allow_dash=True), metavar="[FILE | -]")
@click.option("--follow", is_flag=True, help="At the end of FILE, wait for more, until Ctrl-C.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object on each line, and not CSV.")
@_set_option
def _live(file: str, follow: bool, as_json: bool, assignments: tuple[str, ...]) -> None:
    """Print each second's values 5 s after it, from rows of samples as they arrive. Not for patient care.

    \b
    Examples:
      pulsefuse live NOM_PRESS_BLD_ART_ABPWaveExport.csv --follow
      recorder | pulsefuse live --set read.fs_hz=250 --json
    """
    from workflow_lib.commands.live import live

    live(file, follow, as_json, assignments)


@main.command("compare")
@click.argument("out", type=click.Path(exists=True))
@click.argument("other", type=click.Path(exists=True), required=False)
@click.option("--to", "page", metavar="FILE", help="The page to write.  [default: OUT.comparison.html]")
@click.option("--json", "as_json", is_flag=True, help="Print all of it as JSON.")
def _compare(out: str, other: str | None, page: str | None, as_json: bool) -> None:
    """Say what differs from OTHER to OUT, and which figures and verdicts moved.

    Each is a results folder or a crate. OTHER is by default the run that OUT last replaced.

    \b
    Examples:
      pulsefuse compare results
      pulsefuse compare results results/earlier/1
      pulsefuse compare results theirs.crate.zip
    """
    from workflow_lib.commands.compare import compare

    compare(Path(out), Path(other) if other else None, Path(page) if page else None, as_json)


@main.command(context_settings={"ignore_unknown_options": True})
@click.argument("out", type=click.Path(exists=True))
@click.argument("words", nargs=-1, type=click.UNPROCESSED, metavar="[TABLE] [COLUMN=VALUE]...")
@click.option("--json", "as_json", is_flag=True, help="Print the whole trace as JSON.")
def explain(out: str, words: tuple[str, ...], as_json: bool) -> None:
    """Trace a cell of a table to its segments, episodes, parameters, code and source files.

    OUT is a results folder or a crate. With only OUT it describes the run and lists the tables.
    The default table is errors. Columns and values may be named as the report shows them.

    \b
    Examples:
      pulsefuse explain results table_s1 noise=square level=60 method=KF variable=sbp
      pulsefuse explain cohort vitals record=bed4 time_s=120
    """
    from workflow_lib.commands import explain as command

    command.explain(out, words, as_json)


@main.command()
@click.argument("out", type=click.Path(exists=True))
@click.option(
    "--recompute",
    type=click.IntRange(0),
    default=0,
    is_flag=False,
    flag_value=5,
    metavar="[N]",
    help="Also run N jobs again (5 if not given), and compare.",
)
@_moved_option
@click.option("--no-sources", is_flag=True, help="Check only what is inside OUT.")
def verify(out: str, recompute: int, records: str | None, no_sources: bool) -> None:
    """Rehash every file of a run or a crate, and name those that are altered, missing or added.

    \b
    Examples:
      pulsefuse verify results --recompute 5
      pulsefuse verify results --records MOVED_FOLDER
      pulsefuse verify results.crate.zip --no-sources
    """
    from workflow_lib.commands import verify as command

    sys.exit(command.verify(out, recompute, records, not no_sources))


@main.command()
@_results_argument
@click.option(
    "--segment", multiple=True, metavar="ID", help="A segment_id of the table segments.  [default: all]"
)
@click.option(
    "--noise", multiple=True, metavar="NAME", help="Such as square, em or clean.  [default: all but clean]"
)
@click.option(
    "--level", multiple=True, type=float, metavar="N", help="The duty in %, or the SNR in dB.  [default: all]"
)
@click.option("--to", "folder", default=".", show_default=True, metavar="DIR", help="Where to write.")
@_moved_option
@click.option("--estimates", is_flag=True, help="Write each scored epoch's values instead, as estimates.csv.")
@click.option("--method", multiple=True, metavar="NAME", help="For --estimates.  [default: all]")
def export(
    out: str,
    segment: tuple[str, ...],
    noise: tuple[str, ...],
    level: tuple[float, ...],
    folder: str,
    records: str | None,
    estimates: bool = False,
    method: tuple[str, ...] = (),
) -> None:
    """Write corrupted segments as WFDB records, or the estimates as a table. Each choice may be repeated.

    Several records come with conditions.csv, episodes.csv and references.csv.

    \b
    Examples:
      pulsefuse export results --segment sim000@0 --noise square --level 60
      pulsefuse export results --to benchmark
      pulsefuse export results --estimates --method KF
    """
    from workflow_lib.commands.export import export_estimates, export_segment, export_set
    from workflow_lib.core.amounts import counted
    from workflow_lib.outputs.provenance.results import Results

    results = Results(Path(out), Path(records) if records else None)
    if estimates:
        click.echo(export_estimates(results, segment, noise, level, method, Path(folder)))
    elif method:
        raise click.UsageError("--method goes with --estimates; the corrupted segments are the same for all")
    elif len(segment) == len(noise) == 1 and (len(level) == 1 or (noise == ("clean",) and not level)):
        click.echo(export_segment(results, segment[0], noise[0], (*level, 0)[0], Path(folder)))
    else:
        count = export_set(results, segment, noise, level, Path(folder))
        click.echo(f"{counted(count, 'record')}, listed in {Path(folder, 'conditions.csv')}")


@main.command()
@_results_argument
@click.option("--to", "target", metavar="PATH", help="A new folder or .zip file.  [default: OUT.crate.zip]")
@click.option("--with-work", is_flag=True, help="Include the work files, not just their checksums.")
@click.option("--agent", metavar="NAME", help="Who made the run.  [default: not stated]")
@click.option(
    "--with-plugins", is_flag=True, help="Include your plugins' code and files. They never run unasked."
)
def crate(
    out: str, target: str | None, with_work: bool, agent: str | None = None, with_plugins: bool = False
) -> None:
    """Export a run as an RO-Crate.

    \b
    Example:
      pulsefuse crate results --to run.crate.zip
    """
    from workflow_lib.outputs.provenance.crate import write_crate
    from workflow_lib.outputs.provenance.results import Results

    path = Path(target or f"{Path(out).resolve()}.crate.zip")
    write_crate(Results(Path(out)), path, with_work, agent, with_plugins)
    click.echo(path)


@main.command()
@_results_argument
@click.option("--all", "unpublished_too", is_flag=True, help="Also a failed or partial run's finished work.")
def prune(out: str, unpublished_too: bool = False) -> None:
    """Remove the earlier runs, and the work that the present results do not use. Your own files stay.

    \b
    Example:
      pulsefuse prune results
    """
    from workflow_lib.commands.prune import prune as prune_folder

    prune_folder(Path(out).resolve(), unpublished_too)
