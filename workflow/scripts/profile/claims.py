"""Table 2 and the claims of section 4, each judged over all seeds."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import prank
from prank.models import disturbed
from prank.scores import zero_errors
from workflow.scripts.common.claims import SIMILAR, Claim, write_claims, write_setup
from workflow.scripts.common.filtering import apply, part
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import spread, write_table

Scores = dict[str, list[float]]  # a value per seed
PAPER = {  # table 2: consistency, and seconds on a Xeon E3-1240 v5
    "noisy": (0.856, None),
    "ph": (0.985, 3169),
    "ph_5": (0.986, 3188),
    "hip": (0.982, 70),
    "hip_5": (0.982, 71),
}


def _measure(
    truth: prank.Dataset, noisy: prank.Dataset, filters: dict[str, Settings]
) -> Iterator[tuple[str, float]]:
    yield "noisy", prank.consistency(truth.data, noisy.data)
    yield "noisy at zeros", zero_errors(truth.data, noisy.data).mean() * truth.step
    after_hankel: list[tuple[Settings, prank.Result]] = []
    for name, settings in filters.items():
        own = {key: each for key, each in settings.items() if key != "prf"} | {"method": "hankel"}
        first = next((each for run, each in after_hankel if run == own), None)
        if (
            settings["method"] == "hp" and first and part(noisy, settings) is noisy
        ):  # its first stage has run
            rest = {key: settings[key] for key in ("prf", "domain", "solver") if key in settings}
            result = apply(replace(noisy, data=first.data), rest | {"method": "prf"})
            result = replace(result, seconds=first.seconds + result.seconds)
        else:
            after_hankel.append((settings, result := apply(noisy, settings)))
        yield f"{name} seconds", result.seconds
        yield name, prank.consistency(part(truth, settings).data, result.data)
        if name == "hip":
            yield from _measure_hip(truth, result, filters)
        if name in ("prf", "hankel"):
            yield f"{name} at zeros", zero_errors(truth.data, result.data).mean() * truth.step


def _measure_hip(
    truth: prank.Dataset, result: prank.Result, filters: dict[str, Settings]
) -> Iterator[tuple[str, float]]:
    filtered = prank.Dataset(result.data, truth.abscissa)
    for name in ("hip_band", "hip_cluster"):
        parts = (part(each, filters[name]).data for each in (truth, filtered))
        yield f"{name} from all", prank.consistency(*parts)
    prf = result.stages["prf"][0]
    yield "prf rank", prf.rank
    yield "first rank", result.hankel[0].rank if result.hankel else 0
    yield "last rank", result.hankel[-1].rank if result.hankel else 0
    tail = slice(len(prf.singular_values) // 10, None)
    floor = np.nan if prf.noise_floor is None else prf.noise_floor[tail]
    yield "misfit", float(np.sqrt(np.mean((floor / prf.singular_values[tail] - 1) ** 2)))


def _setup(scores: Scores) -> Claim:
    return Claim(
        "The stand-in is as noisy as the paper's structure",
        "consistency 0.856",
        spread(scores["noisy"], 4),
        "between 0.845 and 0.87",
        0.845 <= np.mean(scores["noisy"]) <= 0.87,
    )


def _table_two(scores: Scores) -> Iterator[Claim]:
    titles = {"ph": "PH at 10 %", "ph_5": "PH at 5 %", "hip": "HiP at 10 %", "hip_5": "HiP at 5 %"}
    for name, title in titles.items():
        yield Claim(
            f"{title} restores the FRFs",
            f"consistency {PAPER[name][0]}",
            spread(scores[name], 4),
            "the mean is at least the paper's",
            np.mean(scores[name]) >= PAPER[name][0],
        )
    for claim, paper, first, second in (
        ("HiP is about as accurate as PH", "0.982 against 0.985", "hip", "ph"),
        ("5 % and 10 % give the same accuracy with PH", "0.986 against 0.985", "ph_5", "ph"),
        ("5 % and 10 % give the same accuracy with HiP", "0.982 against 0.982", "hip_5", "hip"),
        ("HiP also works in the frequency domain", "stated", "hip_frequency", "hip"),
        ("HiP works on the clustered DoFs alone", "stated", "hip_cluster", "hip_cluster from all"),
    ):
        alike = abs(np.mean(scores[first]) - np.mean(scores[second])) <= SIMILAR
        ours = f"{spread(scores[first], 4)} against {spread(scores[second], 4)}"
        yield Claim(claim, paper, ours, f"{first} is within {SIMILAR} of {second}", alike)


def _selection(scores: Scores, responses: int) -> Iterator[Claim]:
    rank = np.mean(scores["prf rank"])
    yield Claim(
        "HiP costs far less than PH with one dense SVD per series",
        "45 times less time; 7 PRFs of 483",
        f"{spread(scores['prf rank'], 1)} Hankel SVDs in place of {responses}. That gap belongs "
        "to the dense solver; table2.csv shows the smaller one of the fast solver",
        "over ten times fewer SVDs, the paper's general statement",
        responses > 10 * rank,
    )
    yield Claim(
        "Marchenko-Pastur fits the tail of the PRF spectrum",
        "accurately",
        f"rms misfit {spread(100 * np.array(scores['misfit']), 1)} %",
        "below 5 % over the lower nine tenths",
        np.mean(scores["misfit"]) < 0.05,
    )
    yield Claim(
        "The weakest PRF keeps fewer Hankel components than the strongest",
        "seen in figure 17",
        f"rank {spread(scores['last rank'], 1)} against {spread(scores['first rank'], 1)}",
        "a lower mean rank",
        np.mean(scores["last rank"]) < np.mean(scores["first rank"]),
    )


def _comparisons(scores: Scores) -> Iterator[Claim]:
    noisy = scores["noisy at zeros"]
    for name, claim, restores in (
        ("prf", "PRF reconstructs the zeros", True),
        ("hankel", "Hankel does not find the zeros", False),
    ):
        at_zeros = scores[f"{name} at zeros"]
        yield Claim(
            claim,
            "seen in figure 18",
            f"off by {spread(at_zeros, 1)} Hz; noisy {spread(noisy, 1)}",
            f"the mean error is {'at least' if restores else 'not'} halved",
            (np.mean(at_zeros) <= np.mean(noisy) / 2) == restores,
        )
    for name, title in (("ph", "PH"), ("hip", "HiP")):
        yield Claim(
            f"{title} beats PRF alone and Hankel alone",
            "seen in figure 18",
            ", ".join(f"{each} {spread(scores[each], 4)}" for each in (name, "prf", "hankel")),
            "a higher consistency than both, for every seed",
            (scores[name] > np.maximum(scores["prf"], scores["hankel"])).all(),
        )
    narrow, wide = scores["hip_band"], scores["hip_band from all"]
    yield Claim(
        "Filtering only 0 to 1000 Hz is more accurate there",
        "0.977 against 0.971",
        f"{spread(narrow, 4)} against {spread(wide, 4)}",
        "a higher mean consistency on that band",
        np.mean(narrow) > np.mean(wide),
    )


def main(job: Job) -> None:
    settings, truth = job.settings, job.read("reference")
    scores: Scores = defaultdict(list)
    for seed in range(settings["seed"], settings["seed"] + settings["seeds"]):
        for name, value in _measure(truth, disturbed(truth, settings, seed), settings["filters"]):
            scores[name].append(value)
    responses = len(truth.pairs)
    claims = [*_table_two(scores), *_selection(scores, responses), *_comparisons(scores)]
    write_claims(job.outputs["claims"], "profile", claims)
    write_setup(job, _setup(scores))
    write_table(
        job.outputs["table"],
        (
            {
                "simulated_stand_in": name,
                "consistency": spread(scores[name], 4),
                "paper_consistency": PAPER.get(name, ("", ""))[0],
                "seconds": f"{np.median(scores[f'{name} seconds']):.2f}" if name != "noisy" else "",
                "paper_seconds": PAPER.get(name, ("", ""))[1],
            }
            for name in ("noisy", *settings["filters"])
        ),
    )


if __name__ == "__main__":
    run_job(main)
