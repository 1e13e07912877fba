"""The names that sleep labs, headsets and monitors give to channels that do not record the brain."""

import re

# VitalDB names a track `device/quantity`. Only the waves are voltages: `BIS/EMG` is an index.
_TRACK = re.compile(
    r"(bis|snuadc\w*|solar8000\w*|primus|orchestra|vigileo|ev1000|vigilance|cardioq|invos|fms|intellivue|root)/"
)
_PATTERNS = {
    # What is computed from an electrode, or says how well it sits, comes first: it may hold any name.
    "misc": r"(?<![a-z])(raw_?)?[ce]q($|[ ._-])|quality|(?<![a-z])(sqi|hsi|rssi|imp(?![0-9]))(?![a-z])"
    r"|impedance|interpolated|flag|valid|status|lead[ _-]?off|headband|is_?good|^(pow|pm|mot|fe|mc)\."
    r"|^(delta|theta|alpha|beta|gamma)(\b|_)|counter|packet|battery|buffer|clock|timestamp",
    "eog": r"(?<![a-z])[a-z]?eog|^[hv]eo[lrud+-]?$|^[lr]oc($|[ :_/-]+[a-z])|^e[12][ :_/-]?([ma][12]|fpz)$"
    r"|(?<![a-z])(left|right|[lr])?eye",
    "ecg": r"(?<![a-z])[a-z]?e[ck]g",
    "emg": r"(?<![a-z])([a-z]?emg|chin|(sub)?mental|masseter|(left|right|[lr])?legs?[lr]?(?![a-z])|tibial)"
    r"|^[lr]at$",
    "resp": r"(?<![a-z])(resp|(air|c|x)?flow|thora|thor\b|abd|chest|nasal|cannula|therm|effort|ribcage|ptaf)",
    # A spare input for any electrode. It is a voltage, so its unit applies.
    "bio": r"(?<![a-z])aux(?![a-z])|^(exg|erg)[ _-]?[0-9]+$",
}
_OTHER_SENSORS = (
    r"whisk|s[ap]o2|pleth|photic|^pol (dc|\$)|snor|accel|gyro|magneto|(?<![a-z])(acc|mag)[ _]?[xyz]\b"
    r"|^(hr|pr|gsr|eda|ppg|mic|light|sound|pulse|pos|position|body|other|temp|temperature|osat|ox ?stat|plet"
    r"|ibi|bursts|suppr|sum|cpap|pap|pressure|leak|(et|tc)?co2|abp|nibp|cvp|elements|unnamed|heart ?rate)\b"
    r"|^(gsr|ppg|optics)[ _]?[0-9]|^bis\b(?!.eeg)|^time|(?<![a-z])(index|marker)|^(sample|frame)s?(\b|_)"
    r"|^(analog|digital) channel"
)
# Depth electrodes have these names too, so they count only in a recording of the scalp.
_BESIDE_THE_SCALP = {"eog": r"(e|[lr]oc|[lis]o)[12]|io", "bio": r"(x|bp)[0-9]{1,2}", "misc": r"dc[0-9]{1,2}"}


def type_by_name(label: str, electrode: str) -> str | None:
    """Return the MNE type of a channel whose label or electrode names another source than the brain."""
    label, electrode = label.casefold(), electrode.casefold()
    if _TRACK.match(label):
        return None if "/eeg" in label else "ecg" if "/ecg" in label else "misc"
    unprefixed = label.removeprefix("eeg ")
    for kind, pattern in (*_PATTERNS.items(), ("misc", _OTHER_SENSORS)):
        if any(re.search(pattern, text) for text in (label, unprefixed, electrode)):
            return kind
    return None


def type_beside_the_scalp(electrode: str) -> str | None:
    """Return the type of a channel, such as `E1` or `X3`, in a file whose EEG has 10–20 names."""
    patterns = _BESIDE_THE_SCALP.items()
    return next((kind for kind, pattern in patterns if re.fullmatch(pattern, electrode.casefold())), None)
