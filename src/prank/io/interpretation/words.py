"""The words that tell what a name stands for. Only whole words count: "radial" holds no "rad"."""

import re
from functools import lru_cache

WORD = re.compile(r"[^\W\d_]+|°")
CAMEL = re.compile(r"(?<=[^\W\d_][a-z])(?=[A-Z])")  # PhaseDeg and ReH11, but not dB or kHz
# A longer word also counts with one of these joined to it, as in "forcedata" or "Realteil".
FILLERS = "s data value values signal sensor vec vector axis array part teil in input hammer impact"
SHORTEST_STEM = 4

Vocabulary = frozenset[str]


def _vocabulary(text: str) -> Vocabulary:
    stems = [word for word in text.split() if len(word) >= SHORTEST_STEM]
    suffixed = [stem + filler for stem in stems for filler in FILLERS.split()]
    prefixed = [filler + stem for stem in stems for filler in FILLERS.split() if filler != "s"]
    return frozenset([*text.split(), *suffixed, *prefixed])


DEGREES, RADIANS = _vocabulary("deg degree grad graus °"), _vocabulary("rad radian")
DECIBELS = _vocabulary("db decibel")
SIZES = _vocabulary("mag magn magnitude abs amp ampl amplitude modulus betrag gain")
# Where a name has the words of several and nothing else decides, the first counts.
PARTS = {
    "coherence": _vocabulary(
        "coh coherence coherency cohérence coherencia kohärenz coerência gamma"
    ),
    "phase": _vocabulary("ph pha phase angle arg fase winkel phasenwinkel") | DEGREES | RADIANS,
    "magnitude": SIZES | DECIBELS,
    "real": _vocabulary("re real réel réelle"),
    "imag": _vocabulary(
        "im imag imaginary imaginär imaginar imaginario imaginaria imaginaire complex"
    ),
}
ANY_PART = frozenset().union(*PARTS.values())
UNIT_WORDS = DEGREES | RADIANS | DECIBELS
ANGULAR = _vocabulary("omega ω w")
AXES = {
    "order": _vocabulary("order ordnung"),
    "frequency": ANGULAR
    | _vocabulary(
        "f fq frq freq fréq frequency frequencies frequenz fréquence frequence frequência "
        "frequencia frecuencia faxis fvec fvector"
    ),
    "time": _vocabulary("t time zeit temps tempo tvec"),
    "counter": _vocabulary("sample index no nr line"),
}
ANY_AXIS = frozenset().union(*AXES.values())
FORCES = _vocabulary("force hammer kraft força forca fuerza")
INPUTS, OUTPUTS = _vocabulary("u input"), _vocabulary("y output")  # as in system identification
REPEATS = _vocabulary("tap hit impact shot run trial take rep repeat avg average")


def spaced(text: str) -> str:
    """Put a space between the words of a name in camel case."""
    return CAMEL.sub(" ", text)


@lru_cache(256)
def words_in(text: str) -> tuple[str, ...]:
    return tuple(WORD.findall(spaced(text).lower()))


def has(text: str, vocabulary: Vocabulary) -> bool:
    return not vocabulary.isdisjoint(words_in(text))


def only(text: str, vocabulary: Vocabulary) -> bool:
    """Tell whether the text has words, and all are of this vocabulary."""
    return bool(words := words_in(text)) and vocabulary.issuperset(words)


def without(text: str, vocabulary: Vocabulary) -> str:
    return WORD.sub(lambda word: " " if word[0].lower() in vocabulary else word[0], text)
