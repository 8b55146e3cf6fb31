"""Fetching one record: its headers, then the signal files that are worth having."""

import posixpath
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.download.store import Store, Stored, Unavailable
from workflow_lib.inputs.records.channels import channel_kind
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.wfdb.header import NULL_NAME, Header, read_header

# A clean run can outlast so short a dropout, so it must not end a stretch here.
BRIDGE_S = 2.0
PROBLEMS_SHOWN = 5
# Headers are fetched in rounds, for segments of at least these shares of a stretch: one long segment
# without ABP rules out all the short ones around it.
HEADER_ROUNDS = (1 / 4, 1 / 60, 0)
_NEONATAL_UNIT = re.compile(r"location:\s*nicu", re.IGNORECASE)

Status = Literal["ok", "skipped", "set aside"]


@dataclass(frozen=True)
class Need:
    """What makes a stretch worth fetching."""

    min_duration_s: float
    read: ReadSettings
    adults_only: bool = False
    enough_s: float | None = None
    kinds: tuple[str, ...] = ("ecg", "abp")


@dataclass(frozen=True)
class Outcome:
    """`files` are keyed by their path in the database, the master header first."""

    status: Status
    reason: str = ""
    notes: list[str] = field(default_factory=list)
    files: dict[str, Stored] = field(default_factory=dict)


@dataclass(frozen=True)
class _Segment:
    """`kinds` maps each signal file to the kinds of channel in it; `lost` says that its header is."""

    duration_s: float
    kinds: dict[str, set[str]]
    lost: bool = False
    unread: bool = False
    """Its header was not asked for, since it can be in no long stretch."""


def stretches(durations_s: Sequence[float], usable: Sequence[bool], min_duration_s: float) -> list[int]:
    """The indices of the segments in runs of usable ones that last at least `min_duration_s`."""
    runs: list[list[int]] = []
    dropout_s = BRIDGE_S
    for index, (duration_s, is_usable) in enumerate(zip(durations_s, usable, strict=True)):
        if not is_usable:
            dropout_s += duration_s
            continue
        if dropout_s >= BRIDGE_S:
            runs.append([index, index])
        runs[-1][1], dropout_s = index, 0.0
    return [
        index
        for first, last in runs
        if sum(durations_s[first : last + 1]) >= min_duration_s - 1e-6
        for index in range(first, last + 1)
    ]


def fetch_record(store: Store, base: str, need: Need | None, has_numerics: bool = False) -> Outcome:
    """The record whose header is `<base>.hea`; without `need`, all of it."""
    return _Fetch(store, need).record(base, has_numerics)


def qualifies(store: Store, base: str, need: Need | None) -> bool:
    """Whether `fetch_record` would ask for signal files. It reads only headers."""
    return bool(_Fetch(store, need).survey(base)[1])


class _Fetch:
    def __init__(self, store: Store, need: Need | None) -> None:
        self._store = store
        self._need = need
        self._needed = set(need.kinds if need else ())
        self._needed_names = " and ".join(map(str.upper, need.kinds if need else ()))
        self._got: dict[str, Stored] = {}
        self._problems: dict[str, Unavailable] = {}

    def survey(self, base: str) -> tuple[list[_Segment] | Outcome, list[str]]:
        """The record's segments, or why it is of no use; and the signal files that are worth having."""
        path = f"{base}.hea"
        master = self._headers([path]).get(path)
        if master is None:
            return Outcome("set aside", self._summary()), []
        if reason := self._ruled_out(path, master):
            return Outcome("skipped", reason), []
        segments = self._segments(path, master)
        return segments, self._worth_having(segments)

    def record(self, base: str, has_numerics: bool) -> Outcome:
        segments, wanted = self.survey(base)
        if isinstance(segments, Outcome):
            return segments
        headers = list(self._got)
        self._get(wanted)
        # A file that could not be had may leave the rest of its stretch too short.
        kept = self._worth_having(segments, without=self._problems.keys())
        kept = [file for file in kept if file in self._got]
        if not kept:
            return self._nothing_kept(segments, bool(wanted))
        notes = [f"Read as a gap: {self._summary()}."] if self._problems else []
        used = {*kept, *self._problems}
        if left_out := sum(each.unread or bool(each.kinds.keys() - used) for each in segments):
            notes.append(
                f"Left out, as outside the long stretches of {self._needed_names}: {left_out} signal file(s)."
            )
        numerics, numerics_notes = _Fetch(self._store, None).numerics(base, has_numerics)
        files = {file: self._got[file] for file in (*headers, *kept)}
        return Outcome("ok", "", notes + numerics_notes, files | numerics)

    def numerics(self, base: str, listed: bool) -> tuple[dict[str, Stored], list[str]]:
        """The record's numerics, or else a note, unless there simply are none."""
        suffix = self._store.database.numerics_suffix
        if not suffix:
            return {}, []
        path = base + suffix
        if not path.endswith(".hea"):
            self._get([path])
        elif header := self._headers([path]).get(path):
            self._get(self._worth_having(self._segments(path, header)))
        if not self._problems:
            return self._got, []
        none_exist = not listed and path in self._problems and self._problems[path].absent
        return {}, [] if none_exist else [f"No numerics, so no cuff readings: {self._summary()}."]

    def _get(self, paths: Iterable[str]) -> dict[str, Stored]:
        answers = self._store.get_many(paths)
        got = {path: file for path, file in answers.items() if isinstance(file, Stored)}
        self._problems |= {path: file for path, file in answers.items() if isinstance(file, Unavailable)}
        self._got |= got
        return got

    def _headers(self, paths: Iterable[str]) -> dict[str, Header]:
        headers = {}
        for path, file in self._get(paths).items():
            try:
                headers[path] = read_header(file.path)
            except InputError as error:
                del self._got[path]
                # The reason must not depend on where the cache is.
                self._problems[path] = Unavailable(str(error).replace(str(file.path), path))
        return headers

    def _ruled_out(self, path: str, master: Header) -> str:
        """Why the record is of no use, as far as its master and layout headers tell."""
        if self._need is None:
            return ""
        if self._need.adults_only and any(map(_NEONATAL_UNIT.search, master.comments)):
            return "it is from a neonatal unit, and archive.adults_only is set"
        if master.frames and not stretches([master.duration_s], [True], self._need.min_duration_s):
            return f"it lasts {master.duration_s:.0f} s, less than {self._need.min_duration_s:g} s"
        layout = None if master.segments else master
        if master.segments and not master.segments[0].frames and not master.segments[0].is_gap:
            layout_path = _beside(path, f"{master.segments[0].name}.hea")
            layout = self._headers([layout_path]).get(layout_path)
        if layout is None:
            return ""
        absent = self._needed - {channel_kind(s.name, s.units, self._need.read) for s in layout.signals}
        return "it has no " + " and no ".join(kind.upper() for kind in sorted(absent)) if absent else ""

    def _segments(self, path: str, master: Header) -> list[_Segment]:
        if not master.segments:
            # A header need not state the length; only the signal file then tells.
            return [_Segment(master.duration_s or float("inf"), self._kinds(path, master))]
        paths = [None if each.is_gap else _beside(path, f"{each.name}.hea") for each in master.segments]
        durations_s = [each.frames / master.fs_hz for each in master.segments]
        segments = [_Segment(s, {}, unread=bool(own)) for own, s in zip(paths, durations_s, strict=True)]
        for share in HEADER_ROUNDS:
            due = {index: own for index in self._due(segments, share) if (own := paths[index])}
            headers = self._headers(due.values())
            for index, own in due.items():
                header, duration_s = headers.get(own), durations_s[index]
                kinds = self._kinds(own, header) if header and duration_s else {}
                segments[index] = _Segment(duration_s, kinds, lost=header is None and duration_s > 0)
        return segments

    def _due(self, segments: list[_Segment], share: float) -> list[int]:
        """The segments whose headers are to be read now."""
        unread = [index for index, each in enumerate(segments) if each.unread]
        if self._need is None:
            return unread
        possible = [each.unread or each.lost or self._has_all(each.kinds) for each in segments]
        shortest_s, durations_s = self._need.min_duration_s, [each.duration_s for each in segments]
        within = set(stretches(durations_s, possible, shortest_s))
        # A segment without length is the layout, which the reader needs.
        return [
            i for i in unread if not durations_s[i] or (i in within and durations_s[i] >= share * shortest_s)
        ]

    def _kinds(self, path: str, header: Header) -> dict[str, set[str]]:
        kinds: dict[str, set[str]] = {}
        for signal in header.signals:
            if signal.file_name != NULL_NAME:
                kind = channel_kind(signal.name, signal.units, self._need.read) if self._need else None
                kinds.setdefault(_beside(path, signal.file_name), set()).add(kind or "other")
        return kinds

    def _worth_having(self, segments: list[_Segment], without: Iterable[str] = ()) -> list[str]:
        lost = set(without)
        at_hand = [{file: kinds for file, kinds in s.kinds.items() if file not in lost} for s in segments]
        if self._need is None:
            return [file for files in at_hand for file in files]
        usable = [self._has_all(files) for files in at_hand]
        chosen = stretches([segment.duration_s for segment in segments], usable, self._need.min_duration_s)
        if self._need.enough_s is not None:
            chosen = _first_stretches(segments, chosen, self._need.enough_s, self._need.min_duration_s)
        return [file for index in chosen for file, kinds in at_hand[index].items() if kinds & self._needed]

    def _nothing_kept(self, segments: list[_Segment], any_wanted: bool) -> Outcome:
        if self._need is None or any_wanted:
            return Outcome("set aside", self._summary() or "its header names no signal file")
        # With its lost headers, the record might have done.
        possible = [segment.lost or self._has_all(segment.kinds) for segment in segments]
        if stretches([segment.duration_s for segment in segments], possible, self._need.min_duration_s):
            return Outcome("set aside", self._summary())
        never = "are never both" if len(self._needed) > 1 else "is never"
        reason = f"{self._needed_names} {never} present for {self._need.min_duration_s:g} s"
        return Outcome("skipped", reason, [f"{self._summary()}."] if self._problems else [])

    def _has_all(self, kinds_by_file: dict[str, set[str]]) -> bool:
        return set().union(*kinds_by_file.values()) >= self._needed

    def _summary(self) -> str:
        reasons = [self._problems[path].reason for path in sorted(self._problems)]
        more = [f"and {len(reasons) - PROBLEMS_SHOWN} more files"] if len(reasons) > PROBLEMS_SHOWN else []
        return "; ".join(reasons[:PROBLEMS_SHOWN] + more)


def _first_stretches(
    segments: list[_Segment], chosen: list[int], enough_s: float, shortest_s: float
) -> list[int]:
    """The first of the chosen segments that make `enough_s`, and leave no stretch too short to use."""
    total_s = stretch_s = 0.0
    for count, index in enumerate(chosen, 1):
        follows = count > 1 and chosen[count - 2] == index - 1
        stretch_s = segments[index].duration_s + (stretch_s if follows else 0)
        total_s += segments[index].duration_s
        if total_s >= enough_s and stretch_s >= shortest_s:
            return chosen[:count]
    return chosen


def _beside(path: str, name: str) -> str:
    return posixpath.join(posixpath.dirname(path), name.removeprefix("./"))
