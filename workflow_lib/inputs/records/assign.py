"""Deciding which of a record's signals are ECG, ABP and PLETH, and how they scale to mV and mmHg."""

from dataclasses import dataclass, replace

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Kind
from workflow_lib.inputs.records import channels
from workflow_lib.inputs.records.arterial import is_arterial, pulsates, pulse_mmhg
from workflow_lib.inputs.records.limits import MIN_WAVEFORM_FS_HZ
from workflow_lib.inputs.records.names import is_called_pulse
from workflow_lib.inputs.records.sample_windows import sample_windows
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Signal, Source, some_of


@dataclass(frozen=True)
class Assigned:
    """A signal under a name unique in its record; `scale`, then `offset`, take it to mV or mmHg."""

    name: str
    kind: Kind | None
    scale: float
    signal: Signal
    offset: float = 0.0


def assign(source: Source, settings: ReadSettings) -> tuple[list[Assigned], list[str]]:
    """Every signal of `source` in order, and notes on what was assumed or left out."""
    names = _unique([signal.name for signal in source.signals])
    notes: list[str] = []
    for chosen_kind, chosen in channels.chosen_names(settings).items():
        if chosen and not any(channels.same_name(one, name) for one in chosen for name in names):
            problem = f"read.{chosen_kind} names {some_of(chosen)}, but the channels are {some_of(names, 30)}"
            if chosen_kind != "pleth":
                raise InputError(f"{source.origin}: {problem}")
            notes.append(f"{problem}.")
    pairs = zip(names, source.signals, strict=True)
    assigned = [_assign_one(source, name, signal, settings, notes) for name, signal in pairs]
    return (assigned if settings.abp else _with_line_by_shape(assigned, settings, notes)), notes


def _with_line_by_shape(assigned: list[Assigned], settings: ReadSettings, notes: list[str]) -> list[Assigned]:
    """Where no known line pulsates, the highest of the unknown pressures is taken if it looks arterial."""
    unknown = [
        replace(one, kind="abp", scale=scale, offset=settings.abp_offset)
        for one in assigned
        if one.kind is None
        and not one.signal.role
        and one.signal.fs_hz >= MIN_WAVEFORM_FS_HZ
        and channels.may_be_arterial(one.signal.name, "" if settings.abp_scale else _units(one.signal))
        and (scale := channels.scale_to_standard("abp", _units(one.signal), settings))
    ]
    if not unknown or any(pulse_mmhg(a.signal, a.scale, a.offset) for a in assigned if a.kind == "abp"):
        return assigned
    pulses = [(pulse, one) for one in unknown if (pulse := pulse_mmhg(one.signal, one.scale, one.offset))]
    arterial = [(pulse, one) for pulse, one in pulses if is_arterial(*pulse)]
    line = max(arterial, key=lambda pair: pair[0][1])[1] if arterial else None
    for (systolic, _, diastolic), one in pulses:
        size = f"{systolic:.0f}/{diastolic:.0f} mmHg"
        if one is line:
            notes.append(
                f"{one.name} is taken as arterial pressure, as it pulsates at about {size}; "
                "read.abp names another channel."
            )
        elif line is None:
            notes.append(
                f"{one.name} pulsates at about {size}, which need not be arterial; "
                f"if it is, use --set read.abp={one.name}."
            )
    return [line if line and one.name == line.name else one for one in assigned]


def _kind_by_other_signs(signal: Signal, units: str, settings: ReadSettings) -> Kind | None:
    """By the role that the file gives it. One called Pulse is a plethysmogram only if it pulsates."""
    for kind in channels.chosen_names(settings):
        if signal.role == kind:
            return kind if kind != "abp" or channels.scale_to_standard(kind, units, settings) else None
    is_pulse = is_called_pulse(channels.split_units(signal.name)[0]) and not channels.may_be_arterial(
        signal.name, units
    )
    if is_pulse and signal.fs_hz >= MIN_WAVEFORM_FS_HZ and channels.may_be_used(signal.name, units, settings):
        return "pleth" if any(pulsates(values, signal.fs_hz) for values in sample_windows(signal)) else None
    return None


def _units(signal: Signal) -> str:
    return signal.units or channels.split_units(signal.name)[1]


def _assign_one(
    source: Source, name: str, signal: Signal, settings: ReadSettings, notes: list[str]
) -> Assigned:
    units = _units(signal)
    is_chosen = any(channels.same_name(name, one) for one in (*settings.abp, *settings.ecg, *settings.pleth))
    kind = channels.channel_kind(name if is_chosen else signal.name, units, settings)
    if not is_chosen and (signal.role or kind is None):
        kind = _kind_by_other_signs(signal, units, settings)
    if kind and not is_chosen and channels.chosen_names(settings)[kind]:
        kind = None  # a duplicate of the chosen channel's name
    if kind and signal.fs_hz < MIN_WAVEFORM_FS_HZ:
        notes.append(f"{name} is left out: at {signal.fs_hz:.3g} Hz it is a trend, not a waveform.")
        kind = None
    not_pressure = (
        f"{name} is in {units}, not a unit of pressure; scale it with --set read.abp_scale=FACTOR, "
        "or if it is in mmHg, use --set read.abp_units=mmHg"
    )
    looks_arterial = not settings.abp and channels.kind_by_name(signal.name) == "abp"
    if kind is None and looks_arterial and channels.scale_to_standard("abp", units, settings) is None:
        notes.append(f"{not_pressure}. It is left out.")
    scale = channels.scale_to_standard(kind, units, settings)
    if scale is None:
        if kind == "abp":
            raise InputError(f"{source.origin}: {not_pressure}")
        notes.append(f"{name} is in {units}, not a unit of voltage; its values are taken as mV.")
    return Assigned(name, kind, scale or 1.0, signal, settings.abp_offset if kind == "abp" else 0.0)


def _unique(names: list[str]) -> list[str]:
    """A second II becomes II#2."""
    unique: list[str] = []
    taken: set[str] = set()
    for name in names:
        candidate, count = name, 1
        while candidate.casefold() in taken:
            count += 1
            candidate = f"{name}#{count}"
        unique.append(candidate)
        taken.add(candidate.casefold())
    return unique
