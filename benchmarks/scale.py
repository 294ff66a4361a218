"""How time and memory grow with the data, up to a file larger than the memory."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measuring import OUTPUT, Case, hardware, measure
from simulated import beam_frfs

import prank
from prank.core import blocks
from prank.display.plots import SERIES, legend_below, line_style, panels
from workflow.scripts.common.tables import write_table

RESPONSES, LINES = 968, 3689
FACTORS = (1, 2, 5, 10)
HUGE = 70_000  # responses, which make 4.1 GB
ROUNDS = {"hip": 5, "adaptive": 3}


def in_memory(method: str, responses: int, lines: int) -> Callable[[], object]:
    data = beam_frfs(responses, lines)
    return lambda: prank.denoise(data, method)


def on_disk(method: str, folder: Path) -> Callable[[], object]:
    return lambda: prank.denoise_file(
        folder / "huge.npy", folder / "clean.npy", method, memory_gb=1
    )


def write_huge(path: Path) -> None:
    with path.open("wb") as file:
        header = {"descr": "<c16", "fortran_order": False, "shape": (HUGE, 1, LINES)}
        np.lib.format.write_array_header_1_0(file, header)
        for rows in blocks(HUGE, 1000):
            file.write(beam_frfs(rows.stop - rows.start, LINES, seed=rows.start).data)


def main(folder: Path) -> None:
    curves = {
        "more responses": [(RESPONSES * factor, LINES) for factor in FACTORS],
        "more lines": [(RESPONSES, LINES * factor) for factor in FACTORS],
    }
    write_huge(folder / "huge.npy")
    figure, pair = panels(1, 2)
    rows = []
    for method, rounds in ROUNDS.items():
        cases = {s: Case(in_memory, (method, *s)) for sizes in curves.values() for s in sizes}
        base = cases[RESPONSES, LINES]
        base.repeats = 4
        measure(list(cases.values()), rounds)
        cases[HUGE, LINES] = Case(on_disk, (method, folder))
        measure([cases[HUGE, LINES]], rounds=1)

        time = {size: case.median / base.median for size, case in cases.items()}
        memory = {size: case.peak_mb / (16e-6 * np.prod(size)) for size, case in cases.items()}
        rows += [
            {
                "method": method,
                "simulated_size": f"{size[0]} × 1 × {size[1]}"
                + (", on disk" if size[0] == HUGE else ""),
                "input_mb": f"{16e-6 * np.prod(size):.0f}",
                "seconds": f"{case.median:.3g}",
                "time_ratio": f"{time[size]:.1f}",
                "peak_mb": f"{case.peak_mb:.0f}",
                "peak_over_input": f"{memory[size]:.2f}",
            }
            for size, case in cases.items()
        ]
        for (name, sizes), marks in zip(curves.items(), ("o-", "s:"), strict=True):
            style = line_style(method, label=f"{SERIES[method][0]}, {name}")
            for axes, values in zip(pair, (time, memory), strict=True):
                axes.plot(FACTORS, [values[size] for size in sizes], marks, **style)
                axes.set_xlabel(f"Size over {RESPONSES} × 1 × {LINES} [–]")
    (OUTPUT / "figures").mkdir(parents=True, exist_ok=True)
    write_table(OUTPUT / "scale.csv", rows)
    print((OUTPUT / "scale.csv").read_text("utf-8"), hardware(), sep="")

    pair[0].plot(FACTORS, FACTORS, "k--", lw=1, label="In proportion")
    pair[0].set(ylabel="Time ratio [–]", ylim=(0, None), title="Simulated FRFs, one thread")
    pair[1].set(ylabel="Peak memory over the input's size [–]", ylim=(0, None))
    legend_below(figure)
    figure.savefig(OUTPUT / "figures/scale.png")


if __name__ == "__main__":
    OUTPUT.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=OUTPUT) as scratch:  # not /tmp, which may be memory
        main(Path(scratch))
