"""Channel names that need more than a pattern: those of ISO 11073, and those that are not the heart's."""

import re
import shlex

from workflow_lib.core.text import column_key

# ISO 11073 begins its names with MDC, and Philips the same ones with NOM.
_CODED = re.compile(r"(?:MDC|NOM)_(\w+)", re.IGNORECASE)
_PLAIN_NAMES = {
    r"ECG_(?:LEAD|ELEC_POTL)(_\w+)?": r"ECG\1",
    r"PRESS_BLD_ART(?:_ABP|_FEMORAL|_FEM|_UMB|_BRACHIAL|_RADIAL)?|PRESS_BLD_AORT": "ART",
    r"(?:PULS_OXIM_)?PLETH(?:_LEFT|_RIGHT|_PRE_DUCTAL|_POST_DUCTAL)?": "PLETH",
    r"PRESS_BLD_ART_PULM": "PAP",
    r"PRESS_BLD_VEN_CENT": "CVP",
    r"PRESS_INTRA_CRAN": "ICP",
    r"PRESS_BLD_NONINV_(SYS|MEAN|DIA)": r"NIBP_\1",
    r"ECG_\w+": "numeric",  # such as the ST level
}
# They may go on when the heart has stopped. Many are pressures, as in a sleep study.
BREATH_OR_SOUND = re.compile(
    r"resp|breath|air|aw[p\d]|away|nas[ae]|oral|cann?ul|mask|ptaf|flow|[cbeia]pap|thor|chest|abd|effort"
    r"|o?esoph|^pes$|trach|snor|schnarch|ronfl|audio|sound|^mic(ro(phone)?)?\d*$|pcg|phono"
)
_LIKE_A_PLETH = re.compile(r"puls|cardiac|oxi|spo2|finger|optic|photo|^(ir|infrared|red|green)\d*$")


def plain_name(label: str) -> str:
    """`ECG_II` for `MDC_ECG_LEAD_II`. Any other name stays as it is."""
    if coded := _CODED.fullmatch(label):
        for pattern, name in _PLAIN_NAMES.items():
            if found := re.fullmatch(pattern, coded[1].upper()):
                return found.expand(name)
    return label


def is_called_pulse(name: str) -> bool:
    """Some devices call the plethysmogram so, and others the pulse rate."""
    return bool(re.fullmatch(r"(finger|ear)?pulse?\d?", column_key(name.rpartition("/")[2])))


def cure_for_names(names: list[str]) -> str:
    """What to tell a user none of whose channels is recognised."""
    likely = next((name for name in names if _LIKE_A_PLETH.search(column_key(name))), None)
    if likely is None:
        return "name it with --set read.ecg=NAME, --set read.abp=NAME or --set read.pleth=NAME"
    setting = shlex.quote(f"read.pleth={likely}")
    return f"if {likely} is a plethysmogram, use --set {setting}; read.ecg and read.abp name the other kinds"
