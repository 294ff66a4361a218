"""Physical units as files spell them, and the factors between them."""

import math
import re
from functools import lru_cache

import numpy as np

# Each is a factor to SI, and then the powers of length, time, force, voltage and angle.
METRE, SECOND, NEWTON, VOLT, RADIAN = np.eye(5)
GRAVITY, POUND, INCH = 9.80665, 4.4482216152605, 0.0254
BASES = {
    "m meter meters metre metres": (1, METRE),
    "in inch inches": (INCH, METRE),
    "mil mils": (INCH / 1000, METRE),
    "ft": (12 * INCH, METRE),
    "s sec secs second seconds": (1, SECOND),
    "min minute minutes": (60, SECOND),
    "hr hour hours": (3600, SECOND),
    "hz hertz": (1, -SECOND),
    "rpm cpm": (1 / 60, -SECOND),
    "cycle cycles 1": (1, 0 * METRE),
    "g gn gs g's": (GRAVITY, METRE - 2 * SECOND),
    "n newton newtons": (1, NEWTON),
    "lb lbf lbs": (POUND, NEWTON),
    "kgf": (GRAVITY, NEWTON),
    "kg": (1, NEWTON - METRE + 2 * SECOND),
    "pa": (1, NEWTON - 2 * METRE),
    "v volt volts": (1, VOLT),
    "rad rads radian radians": (1, RADIAN),
    "deg degree degrees °": (math.pi / 180, RADIAN),
}
SYMBOLS = {name: meaning for names, meaning in BASES.items() for name in names.split()}
PREFIXES = {"milli": 1e-3, "micro": 1e-6, "kilo": 1e3, "k": 1e3, "K": 1e3, "M": 1e6, "da": 10}
PREFIXES |= {"c": 1e-2, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9}
# In capitals, or as a product, these would be read with the wrong prefix.
SPELLINGS = {"Nm": "N*m", "MM": "mm", "MS": "ms", "MV": "mV", "CM": "cm", "mhz": "MHz"}
SUPERSCRIPTS = str.maketrans("⁻¹²³", "-123")
TOKEN = re.compile(r"[(/]|(\)|(?:[^\W\d_]|['°])+|1)(?:(?:\^|\*\*)?(-?\d))?|[\s*·.]+|(.)")
LONGEST = 40  # characters; a longer text is no unit

Unit = tuple[float, np.ndarray]


@lru_cache(256)
def parse(text: str) -> Unit | None:
    """Return the factor to SI and the powers of a unit such as "(m/s^2)/N", or None if unknown."""
    text = re.sub(r"[A-Za-z]+", lambda word: SPELLINGS.get(word[0], word[0]), text.strip("[] "))
    if not 0 < len(text) <= LONGEST:
        return None
    stack: list[tuple[float, np.ndarray, int]] = []
    factor, powers, sign = 1.0, np.zeros(5), 1
    for token in TOKEN.finditer(text.translate(SUPERSCRIPTS)):
        if token[3] or (token[1] == ")" and not stack):
            return None
        if token[0] == "(":
            stack.append((factor, powers, sign))
            factor, powers, sign = 1.0, np.zeros(5), 1
        elif token[0] == "/":
            sign = -1
        elif token[1]:
            part = (factor, powers) if token[1] == ")" else _symbol(token[1])
            if part is None:
                return None
            factor, powers, sign = stack.pop() if token[1] == ")" else (factor, powers, sign)
            exponent = sign * int(token[2] or 1)
            factor, powers = factor * part[0] ** exponent, powers + exponent * part[1]
    return None if stack else (factor, powers)


def _symbol(word: str) -> Unit | None:
    if word.lower() in SYMBOLS:
        return SYMBOLS[word.lower()]
    for prefix, size in PREFIXES.items():
        if word.startswith(prefix) and (base := SYMBOLS.get(word.removeprefix(prefix).lower())):
            return size * base[0], base[1]
    return None


@lru_cache(256)
def conversion(old: str, new: str) -> float | None:
    """Return the factor that turns values in the unit `old` into `new`, or None if none does."""
    if old.strip() == new.strip():
        return 1
    source, target = parse(old), parse(new)
    if source is None or target is None or not np.array_equal(source[1], target[1]):
        return None
    return source[0] / target[0]
