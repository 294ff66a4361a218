"""Name the peaks that the adaptive filter took for steady tones or spikes."""

from collections.abc import Iterator

import numpy as np
from scipy.special import pdtrc

from ...data import Dataset, Message, Place, and_more, name_lines, name_response

PLAIN = 36  # noise powers: a single peak is worth naming from six deviations
MOST_TONES, MOST_SPIKES = 24, 3


def describe_spikes(
    spikes: np.ndarray, shape: tuple[int, ...], dataset: Dataset | None
) -> Iterator[str]:
    """Yield warnings for `spikes` (count, 3): each one's response, line, and power over the noise.

    `shape` is (outputs, inputs, lines). A tone stands on one line in more responses than chance
    would put there. Hz and labels come from the dataset, if there is one.
    """
    responses, lines = spikes[:, :2].T.astype(int)
    counts = np.bincount(lines, minlength=shape[2])
    total, plain = shape[0] * shape[1], spikes[:, 2] > PLAIN
    is_tone = (counts > 1) & (pdtrc(np.maximum(counts - 1, 0), counts.mean()) < 0.01 / shape[2])
    is_tone[lines[plain]] |= counts[lines[plain]] > total / 2

    def place(spike: int) -> Place:
        return name_lines(dataset, lines[spike], pair=divmod(int(responses[spike]), shape[1]))

    if len(tones := np.flatnonzero(is_tone)):
        strength = np.bincount(lines, spikes[:, 2], shape[2])
        shown = np.sort(tones[np.argsort(-strength[tones])[:MOST_TONES]])
        named = []
        for line in shown:
            strongest = place(int(np.where(lines == line, spikes[:, 2], -1).argmax()))
            named.append(Message(strongest, f" ({counts[line]} responses)" if total > 1 else ""))
        more = and_more(len(tones) - len(shown), " and {} weaker ones")
        yield Message(
            f"Removed as steady tones{'' if total > 1 else ' or spikes'}, since they lack the "
            "skirts of a resonance: ",
            Message.joined(", ", named),
            f"{more}. If one is a mode, measure with closer lines.",
        )
    if len(lone := np.flatnonzero(plain & ~is_tone[lines])):
        largest = lone[np.argsort(-spikes[lone, 2])[:MOST_SPIKES]]
        pairs = {k: divmod(int(responses[k]), shape[1]) for k in largest}
        named = [Message(place(k), f" in {name_response(dataset, pairs[k])}") for k in largest]
        more = and_more(len(lone) - MOST_SPIKES, " and {} weaker ones")
        opening = "Removed as spikes or tones of single responses: "
        yield Message(opening, Message.joined(", ", named), f"{more}.")
