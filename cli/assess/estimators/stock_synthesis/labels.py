"""Stock Synthesis's labels of parameters, such as NatM_uniform_Fem_GP_1, in words."""

import re

from assess.core.words import capitalized

# A label starts with one of these. What follows names its sex, fleet, area or period.
_PARAMETERS = {
    r"NatM_uniform|NatM_p_1": "natural mortality",
    r"NatM_(?:p|break)_(\d+)": r"natural mortality \1",
    r"NatM_Lorenzen(?:_average)?": "natural mortality (Lorenzen)",
    r"L_at_Amin": "length at the first reference age",
    r"L_at_Amax": "length at the second reference age",
    r"VonBert_K": "growth coefficient K",
    r"Richards": "Richards coefficient",
    r"(CV|SD)_(young|old)": r"\1 of length in \2 fish",
    r"Wtlen_1": "coefficient of weight at length",
    r"Wtlen_2": "exponent of weight at length",
    r"Mat50%": "length or age at 50% maturity",
    r"Mat_slope": "slope of maturity",
    r"FracFemale": "fraction female",
    r"AgeKeyParm(\d+)": r"aging error parameter \1",
    r"RecrDist": "distribution of recruits",
    r"MoveParm_([AB])": r"movement parameter \1",
    r"SR_LN\(R0\)": "log unfished recruitment",
    r"SR_BH(?:_flat)?_steep": "steepness",
    r"SR_sigmaR": "SD of log recruitment",
    r"SR_regime|SR_R1_offset": "offset of log recruitment",
    r"SR_autocorr": "autocorrelation of recruitment",
    r"SR_envlink": "effect of the environment on recruitment",
    r"InitF": "initial fishing mortality",
    r"LnQ_base": "log catchability",
    r"Q_base(?:_\d+)?": "catchability",
    r"Q_extraSD(?:_\d+)?": "extra SD",
    r"Q_power(?:_\d+)?": "power of catchability",
    r"ln\(DM_theta\)": "log Dirichlet weight",
    r"(Size|Age)_DblN_peak": r"\1 selectivity: peak",
    r"(Size|Age)_DblN_top_logit": r"\1 selectivity: plateau",
    r"(Size|Age)_DblN_ascend_se": r"\1 selectivity: rising width",
    r"(Size|Age)_DblN_descend_se": r"\1 selectivity: falling width",
    r"(Size|Age)_DblN_(start|end)_logit": r"\1 selectivity: \2 level",
    r"(Size|Age)_inflection": r"\1 selectivity: inflection",
    r"(Size|Age)_95%width": r"\1 selectivity: width to 95%",
    r"(Size|Age)Sel_(?:\d+P_|P)(\d+)": r"\1 selectivity: parameter \2",
    r"(?:Size|Sz)Sel_\d*Male_([A-Za-z]+)": r"size selectivity: males' offset (\1)",
    r"(?:Size|Sz)Sel_\d*Fem_([A-Za-z]+)": r"size selectivity: females' offset (\1)",
    r"AgeSel_\d*Male_([A-Za-z]+)": r"age selectivity: males' offset (\1)",
    r"AgeSel_\d*Fem_([A-Za-z]+)": r"age selectivity: females' offset (\1)",
    r"Retain_L_infl": "retention: inflection",
    r"Retain_L_width": "retention: width",
    r"Retain_L_asymptote_logit": "retention: asymptote",
}
_QUALIFIERS = {
    r"_Fem(?![a-z])": ", females",
    r"_Male?(?![a-z])": ", males",
    r"_GP_1(?!\d)": "",
    r"_GP_(\d+)": r", growth pattern \1",
    r"_BLK\d+repl_(\d+)": r", block from \1",
    r"_BLK\d+(?:add|mult|delta)_(\d+)": r", change in the block from \1",
    r"_DEV[a-zA-Z_]+?_(\d+)": r", deviation in \1",
    r"_dev_se": ", SD of deviations",
    r"_dev_autocorr": ", autocorrelation of deviations",
    r"_ENV_\w+": ", effect of the environment",
    r"_seas_1(?!\d)": "",
    r"_seas_(\d+)": r", season \1",
    r"_flt_\d+|^_\d+(?=[A-Za-z])": "_",
    r"from_(\d+)to_(\d+)": r", from area \1 to \2",
    r"\(\d+\)": "",  # the fleet's number, after its name
}


def subject_of(label: str) -> str:
    """What it is a parameter of, whatever its sex, fleet or period."""
    return in_words(label).partition(",")[0]


def in_words(label: str) -> str:
    """One that we do not know only loses its underscores."""
    subject, rest = "", label
    for pattern, words in _PARAMETERS.items():
        if found := re.match(pattern, label):
            subject, rest = found.expand(words), label[found.end() :]
            break
    for pattern, words in _QUALIFIERS.items():
        rest = re.sub(pattern, words, rest)
    rest = re.sub(r"^_", ", ", rest).replace("_", " ")
    return capitalized(subject + rest)
