"""The claims of section 5, on one simulated recording."""

from collections.abc import Iterator

import numpy as np

import prank
from workflow.scripts.camera.comparison import SYNTHESES, at_accelerometer
from workflow.scripts.common.claims import Claim, write_claims, write_setup
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results, Settings
from workflow.scripts.common.tables import read_table, write_table
from workflow.scripts.modal.routes import ROUTES

LOWEST_HZ = 100  # below it, the foam's large motion hides the noise


def _setup(results: Results, video: Settings) -> Claim:
    shape = results["noisy"].data.shape
    still = results["displacements"].data[..., : video["still_frames"]] / video["metres_per_pixel"]
    return Claim(
        "The camera gives a full-field FRF set",
        "968 × 1 × 3689",
        f"{' × '.join(map(str, shape))}, with {still.std(axis=2, ddof=1).mean():.4f} px of noise",
        "the same size",
        shape == (968, 1, 3689),
    )


def _frfs(results: Results, scores: dict[str, float]) -> Iterator[Claim]:
    yield Claim(
        "HiP removes most of the camera's noise",
        "seen in figures 24 and 25",
        f"consistency {scores['noisy']:.3f} → {scores['hip']:.3f} above {LOWEST_HZ} Hz",
        "1 − consistency is at least halved",
        1 - scores["hip"] <= (1 - scores["noisy"]) / 2,
    )
    rank = results.stages("hip")["prf"][0].rank
    yield Claim(
        "e15 keeps few PRFs",
        "19 of 968",
        f"{rank} of {len(results['noisy'].outputs)}",
        "at most twice the paper's",
        rank <= 38,
    )
    truth, filtered = (
        np.array_split(results[name].data, 5, axis=2) for name in ("reference", "hip")
    )
    fifths = list(map(prank.consistency, truth, filtered))
    yield Claim(
        "The filtered data gets worse towards high frequencies",
        "seen in figure 25",
        f"consistency by fifths of the band: {', '.join(f'{each:.3f}' for each in fifths)}",
        "the top fifth is the worst",
        np.argmin(fifths) == 4,
    )


def _modes(table: list[dict[str, str]], true_hertz: np.ndarray) -> Iterator[Claim]:
    found, macs, ours = {}, {}, {}
    for route in ROUTES:
        hertz, mac = np.array(
            [[r["frequency_hz"], r["mac"]] for r in table if r["route"] == route], float
        ).T
        found[route], macs[route] = np.abs(hertz / true_hertz - 1) <= 0.005, np.nan_to_num(mac)
        listed = ", ".join("missing" if np.isnan(each) else f"{each:.3f}" for each in mac)
        ours[route] = f"{found[route].sum()} of {len(hertz)} modes within 0.5 %; MAC {listed}"
    yield Claim(
        "The raw camera data fails to give the higher modes",
        "seen in figure 26",
        ours["raw-raw"],
        "a mode is missing",
        not found["raw-raw"].all(),
    )
    for route in ROUTES[1:]:
        worst, second = np.sort(macs[route])[:2]
        yield Claim(
            "Poles from {} and shapes from {} data give all modes".format(*route.split("-")),
            "seen in figure 26",
            ours[route],
            "all five within 0.5 %, four with MAC ≥ 0.95 and the fifth ≥ 0.8",
            found[route].all() and second >= 0.95 and worst >= 0.8,
        )
    filtered, hybrid = macs["filtered-filtered"].mean(), macs["accelerometer-raw"].mean()
    yield Claim(
        "Filtered data gives slightly better shapes than the accelerometer route",
        "slightly better",
        f"mean MAC {filtered:.4f} against {hybrid:.4f}",
        "a higher mean MAC",
        filtered > hybrid,
    )


def _synthesis(results: Results, settings: Settings) -> Claim:
    (point, sensor), found = at_accelerometer(results, settings), results.arrays("modal")
    inside = found["filtered-filtered/synthesis"] != 0
    direct = prank.consistency(sensor[inside], results["hip"].data[point, 0, inside])
    scores = [prank.consistency(sensor[inside], found[f"{r}/synthesis"][inside]) for r in SYNTHESES]
    return Claim(
        "The filtered FRF is closer to the accelerometer than any modal synthesis",
        "seen in figure 27",
        f"consistency {direct:.3f} against {', '.join(f'{each:.3f}' for each in scores)}",
        "the highest consistency at that point",
        direct > max(scores),
    )


def main(job: Job) -> None:
    results = job.results
    above = results["reference"].abscissa > LOWEST_HZ
    scores = {
        name: prank.consistency(
            results["reference"].data[..., above], results[name].data[..., above]
        )
        for name in ("noisy", *job.settings["methods"])
    }
    rows = [
        {"simulated_data": name, "consistency_above_100_hz": f"{v:.4f}"}
        for name, v in scores.items()
    ]
    write_table(job.outputs["table"], rows)
    modes = _modes(read_table(job.inputs["modes"]), results.arrays("true_modes")["hertz"])
    write_setup(job, _setup(results, job.settings["video"]))
    write_claims(
        job.outputs["claims"],
        "camera",
        [*_frfs(results, scores), *modes, _synthesis(results, job.settings)],
    )


if __name__ == "__main__":
    run_job(main)
