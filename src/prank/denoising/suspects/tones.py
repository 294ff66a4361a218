"""Name the steady tones that the adaptive filter kept, and the spikes that it removed."""

from collections.abc import Iterator

import numpy as np

from ...adaptive import FEWEST_RESPONSES
from ...data import Dataset, Message, Place, and_more, name_lines, name_response

PLAIN = 36  # noise powers: a single peak is worth naming from six deviations
MOST_TONES, MOST_SPIKES = 24, 3


def describe_peaks(
    peaks: np.ndarray, shape: tuple[int, ...], dataset: Dataset | None
) -> Iterator[str]:
    """Yield warnings for `peaks`, whose rows are as in `Annotated`.

    `shape` is (outputs, inputs, lines). A tone stands on one line in most responses, or in any of a
    few. Hz and labels come from the dataset, if there is one.
    """
    responses, lines = peaks[:, :2].T.astype(int)
    removed = peaks[:, 3] > 0
    counts = np.bincount(lines[~removed], minlength=shape[2])
    total, plain = shape[0] * shape[1], peaks[:, 2] > PLAIN
    is_tone = np.zeros(shape[2], bool)
    tall = lines[plain & ~removed]
    is_tone[tall] = (counts[tall] >= total / 2) | (total < FEWEST_RESPONSES)

    def place(spike: int) -> Place:
        return name_lines(dataset, lines[spike], pair=divmod(int(responses[spike]), shape[1]))

    if len(tones := np.flatnonzero(is_tone)):
        strength = np.bincount(lines, peaks[:, 2], shape[2])
        shown = np.sort(tones[np.argsort(-strength[tones])[:MOST_TONES]])
        named = []
        for line in shown:
            strongest = place(int(np.where(lines == line, peaks[:, 2], -1).argmax()))
            named.append(Message(strongest, f" ({counts[line]} responses)" if total > 1 else ""))
        more = and_more(len(tones) - len(shown), " and {} weaker ones")
        yield Message(
            "These peaks do not decay, so they may be steady tones such as hum: ",
            Message.joined(", ", named),
            f"{more}. They were kept, since a very sharp mode looks the same.",
        )
    if len(lone := np.flatnonzero(plain & removed)):
        largest = lone[np.argsort(-peaks[lone, 2])[:MOST_SPIKES]]
        pairs = {k: divmod(int(responses[k]), shape[1]) for k in largest}
        named = [Message(place(k), f" in {name_response(dataset, pairs[k])}") for k in largest]
        more = and_more(len(lone) - MOST_SPIKES, " and {} weaker ones")
        opening = "Removed as spikes, since the other responses are smooth there: "
        yield Message(opening, Message.joined(", ", named), f"{more}.")
