"""What a channel holds, told from its name and units."""

import re
import unicodedata
from functools import lru_cache
from typing import TYPE_CHECKING

from workflow_lib.core.text import column_key
from workflow_lib.inputs.records.names import BREATH_OR_SOUND, is_called_pulse, plain_name
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS, ReadSettings

if TYPE_CHECKING:  # signals imports numpy, which planning a run does without
    from workflow_lib.core.signals import Kind

MV_PER_UNIT = {"mv": 1.0, "uv": 1e-3, "nv": 1e-6, "v": 1e3}
MMHG_PER_UNIT = {"mmhg": 1.0, "torr": 1.0, "kpa": 7.500617, "cmh2o": 0.735559, "mbar": 0.7500617}
MMHG_PER_UNIT |= {"hpa": 0.7500617, "pa": 0.007500617}
_NUMERIC_UNITS = {"bpm", "pm", "1min", "%", "s", "ms"}
_PLAIN_UNITS = {"nu", "au", "adu", "ohm", "counts"}
_SPELLINGS = {
    "millivolt": "mv",
    "microvolt": "uv",
    "volt": "v",
    "mcv": "uv",
    "mdcdimmmhg": "mmhg",
    "mdcdimmillivolt": "mv",
    "mdcdimmicrovolt": "uv",
    "ммртст": "mmhg",
    "мв": "mv",
    "мкв": "uv",
}

_LEAD = r"(i{1,3}|av[rlf]|v[1-9]?r?|v[xyz]|mcl[1-6]?|ml(i{1,3}|[1-3])|(cm|cc|cs|mv)[1-6]|di{1,3}|ai|as|es)"
_ECG = re.compile(
    rf"(lead)?{_LEAD}|lead[1-3]|(ecg|ekg|electrocardiogra|экг|心電図|心电图|심전도).*|.*(ecg|ekg)\d*"
)
_ABP = re.compile(
    r"(abp|art|aobp|aop?|bp|uap|fap|bap|rebap|fem|aline|artline|(art|abp)(bp|rad|fem)"
    r"|(invasive|radial|femoral|brachial)?(arterial|artery|aortic|art)(line|bp|(blood)?pressure)?"
    r"|(invasive)?bloodpressure)\d?|ibp1?"
)
_PLETH = re.compile(
    r"(pleth|ppg|bvp)([lr\d]|ir|red|green)?|(photo)?plethysmogra.*|spo2(pleth|wave(form)?|wv)"
    r"|pulse(wave(form)?|wv)|bloodvolumepulse"
)
_PULSE = re.compile(r"(pap?|cvp|icp|ic|[rl]ap?|[rl]vp|uvp|pa?wp|pcwp?|ibp|p|press(ure)?)\d?(off)?")
# Pressures that follow a ventilator, a cuff or a pump, which may all go on when the heart has stopped.
_NOT_THE_HEART = re.compile(r"o2|^paw|vent(?!ric)|peep|cuff|ni?bp|noninv|iab|balloon|pump|ecmo|baro")
# Units in which an airway's pressure is given, and the only vascular ones that are too.
_AIRWAY_UNITS = ("cmh2o", "mbar", "hpa", "pa")
_LOW_PRESSURE = re.compile(r"(cvp|icp|[rl]ap|uvp)\d?")
_DERIVED = re.compile(
    r"hr|rate|sqi|quality|resp|time|peak|annot|label|beat|flag|status|rr$|locs|onset|idx|index"
)
_FILLER = re.compile(r"wav(e|eform)?$|wv$|signal$|raw$|^raw")
# BIOPAC adds the amplifier to the name, and Philips and GE their prefixes.
_AMPLIFIER = re.compile(r"\s*[-,]\s*([A-Z]+)\d{3}[A-Z]\w*$")
_MAKERS_PREFIX = re.compile(r"^(NOM_(PRESS_BLD_(ART_(?=ABP))?)?|DRI_WF_|GE[_ ])", re.IGNORECASE)
_OTHER_PRESSURE = re.compile(
    r"(^|[^a-z])m?(pa|pap|pcwp|pawp|cvp|cv|icp|ic|[lr]ap?|[lr]vp?|uvp|iap|iup|cpp|awp|paw|pes|csf|evd|itp)"
    r"([^a-z]|$)|pulm|venous|ven_|vein|crani|ventric|atri|wedge|airway|o2|cuff|balloon|iabp|perfus|abdom"
    r"|bladder|o?esoph|sys(?!temi)|(?<![a-z])dia(?!g)|diast|mean|[smd]bp|map"
)
_PRESSURE_WORDS = re.compile(r"radial|femoral|brachial|arter|aort|press|finap|fiap|cnap|bp|invp")
_UNNAMED = re.compile(r"(column\d+|values?|val|data|signal|wave(form)?|samples|y|arr0)?")


def units_key(units: str) -> str:
    """One spelling for each unit: `µV` and `microvolts` give `uv`."""
    key = "%" if "%" in units else column_key(units).replace("μ", "u")
    return _SPELLINGS.get(key.removesuffix("s"), key)


def is_units(text: str) -> bool:
    key = units_key(text)
    return key in MV_PER_UNIT or key in MMHG_PER_UNIT or key in _NUMERIC_UNITS or key in _PLAIN_UNITS


def split_units(label: str) -> tuple[str, str]:
    """The name and units in a label such as `ABP (mmHg)`, `II [µV]` or `abp_kpa`."""
    bracketed = re.fullmatch(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]", label)
    if bracketed and is_units(bracketed[2]):
        return bracketed[1], bracketed[2]
    # R turns the brackets into points.
    suffixed = re.fullmatch(r"(.+?)(?:\s+in\s+|[\s_/,.-]+)([^\s_/,.-]+)\.?", label)
    # A bare V is the chest lead, and PA the pulmonary artery.
    if suffixed and is_units(suffixed[2]) and units_key(suffixed[2]) not in ("v", "pa", "s"):
        return suffixed[1], suffixed[2]
    return label, ""


@lru_cache(maxsize=1024)
def kind_by_name(name: str) -> "Kind | None":
    """The kind that a name alone suggests."""
    # A device may come first, as in SNUADC/ART.
    label = plain_name(split_units(name.strip())[0].rpartition("/")[2])
    if amplifier := _AMPLIFIER.search(label):
        label = label[: amplifier.start()]
        if amplifier[1] == "PPG" and column_key(label) == "pulse":
            return "pleth"
    label = _MAKERS_PREFIX.sub("", label)
    key = _FILLER.sub("", column_key(label))
    if _ABP.fullmatch(key):
        return "abp"
    if _PLETH.fullmatch(key) or _PLETH.fullmatch(column_key(label)):
        return None if BREATH_OR_SOUND.search(key) else "pleth"
    return "ecg" if _ECG.fullmatch(key) and not _DERIVED.search(key) else None


def may_be_arterial(name: str, units: str) -> bool:
    """Whether a channel is a pressure, by its units or else its name, and is not named as another one."""
    label = plain_name(split_units(name)[0].rpartition("/")[2])
    if BREATH_OR_SOUND.search(column_key(label)):
        return False
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).casefold()
    # In French and Spanish, PA is the arterial pressure; a site shows which is meant.
    if _OTHER_PRESSURE.search(re.sub(r"^pa\W*(?=radial|f[eé]moral|brachial)", "", words)):
        return False
    units = units or split_units(name)[1]
    return units_key(units) in MMHG_PER_UNIT if units else bool(_PRESSURE_WORDS.search(label.casefold()))


def is_unnamed(label: str) -> bool:
    return bool(_UNNAMED.fullmatch(column_key(split_units(label)[0])))


def name_from_file(stem: str) -> str | None:
    """The channel that a file's name tells of, as in `bed3_abp` or VSCapture's `NOM_PLETHWaveExport`."""
    exported = re.fullmatch(r"(.*?)_?WaveExport.*", stem, re.IGNORECASE)
    if exported and (coded := re.search(r"(NOM|MDC|DRI)_.*", exported[1])):
        return coded[0]
    words = re.findall(r"[^\W_]+", exported[1] if exported else stem)
    # A lead's name alone, as in `study_II` or `take_v2`, says too little.
    named = [word for word in words if kind_by_name(word) and not re.fullmatch(_LEAD, word.casefold())]
    if len(named) == 1 and not _OTHER_PRESSURE.search(" ".join(words).casefold()):
        return named[0]
    return words[-1] if exported and words else None


def same_name(one: str, other: str) -> bool:
    def fold(name: str) -> str:
        return unicodedata.normalize("NFKC", split_units(name.strip())[0]).casefold()

    return fold(one) == fold(other)


def chosen_names(settings: ReadSettings) -> "dict[Kind, tuple[str, ...]]":
    return {"abp": settings.abp, "ecg": settings.ecg, "pleth": settings.pleth}


def is_channel(label: str, settings: ReadSettings) -> bool:
    """Whether the name is that of an ECG, ABP or PLETH, or is chosen as one."""
    chosen = (*settings.abp, *settings.ecg, *settings.pleth)
    return bool(label) and (kind_by_name(label) is not None or any(same_name(label, one) for one in chosen))


def channel_kind(name: str, units: str = "", settings: ReadSettings = DEFAULT_SETTINGS) -> "Kind | None":
    """Whether a channel is ECG, arterial pressure or photoplethysmogram; None if it is none of them.

    Names in `settings` replace recognition for their kind. Otherwise the name decides, unless the units
    contradict it.
    """
    chosen = chosen_names(settings)
    for chosen_kind, names in chosen.items():
        if any(same_name(name, other) for other in names):
            return chosen_kind
    kind = kind_by_name(name)
    if kind is None or chosen[kind]:
        return None
    units = units or split_units(name)[1]
    if kind == "ecg" and (units_key(units) in MMHG_PER_UNIT or units_key(units) in _NUMERIC_UNITS):
        return None
    return None if kind == "abp" and scale_to_standard(kind, units, settings) is None else kind


def may_pulse(name: str, units: str) -> bool:
    """Whether a channel of no other kind is a pressure that could show the heartbeat."""
    label, own_units = split_units(name.strip())
    key = _FILLER.sub("", column_key(plain_name(label.rpartition("/")[2])))
    if (units := units_key(units or own_units)) in _AIRWAY_UNITS:
        return bool(_LOW_PRESSURE.fullmatch(key))
    is_pressure = units in MMHG_PER_UNIT or bool(_PULSE.fullmatch(key))
    return is_pressure and not (_NOT_THE_HEART.search(key) or BREATH_OR_SOUND.search(key))


def may_be_used(name: str, units: str, settings: ReadSettings) -> bool:
    """Whether a channel is ECG, ABP or PLETH, or may prove to be one by its shape."""
    is_pulse = is_called_pulse(split_units(name)[0]) and units_key(units) not in _NUMERIC_UNITS - {"%"}
    return is_pulse or is_channel(name, settings) or may_be_arterial(name, units)


def stated_units(kind: "Kind | None", units: str, settings: ReadSettings) -> str:
    """The units in force: those of `settings`, or else the file's unless a scale replaces them."""
    if _scale_setting(kind, settings):
        units = "mmHg" if kind == "abp" else "mV"
    chosen = {"abp": settings.abp_units, "ecg": settings.ecg_units}.get(kind or "", "auto")
    return units if chosen == "auto" else chosen


def scale_to_standard(kind: "Kind | None", units: str, settings: ReadSettings) -> float | None:
    """The factor to mV (ECG) or mmHg (ABP); 1 without units, None if they do not convert."""
    key = units_key(stated_units(kind, units, settings))
    if not key or kind not in ("ecg", "abp"):
        return 1.0
    factor = (MV_PER_UNIT if kind == "ecg" else MMHG_PER_UNIT).get(key)
    return factor and factor * (_scale_setting(kind, settings) or 1.0)


def _scale_setting(kind: "Kind | None", settings: ReadSettings) -> float | None:
    return {"abp": settings.abp_scale, "ecg": settings.ecg_scale}.get(kind or "")
