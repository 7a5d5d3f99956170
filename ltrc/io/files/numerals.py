"""How files write numbers."""

import re

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
COUNT = re.compile(r"[0-9]{1,30}")
_WHOLE_FLOAT = re.compile(r"[0-9]{1,15}[.,]0+|[0-9](\.[0-9]+)?[eE]\+(0[0-9]|1[0-4])")


def without_decimals(text: str) -> str:
    """'7' for the 7.0 and 7.000e+00 of NumPy and data frames. Any other text stays."""
    if _WHOLE_FLOAT.fullmatch(text) and (value := float(text.replace(",", "."))).is_integer():
        return f"{value:.0f}"
    return text
