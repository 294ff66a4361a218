"""The claims of section 3, each judged over all seeds."""

from collections.abc import Iterator

import numpy as np

import prank
from workflow.scripts.common.claims import SIMILAR, Claim, write_claims
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import spread, write_table
from workflow.scripts.four_dof.trials import PRANK, Trials

DAMPING_FACTORS = (10, 30, 100)


def _classic(trials: Trials) -> Iterator[Claim]:
    noisy = trials.consistency("noisy")
    ranks = [trials.consistency(name) for name in ("classic", "classic_rank2", "classic_rank1")]
    yield Claim(
        "The classic TSVD does not help",
        "no significant gain at rank 3, 2 or 1",
        f"consistency {', '.join(map(spread, ranks))}; noisy {spread(noisy)}",
        "no rank removes a tenth of the mean 1 − consistency",
        all(1 - each.mean() > 0.9 * (1 - noisy.mean()) for each in ranks),
    )


def _selection(trials: Trials) -> Iterator[Claim]:
    noisy = trials.data["noisy"]
    norms = [np.linalg.norm((each - trials.truth.data).reshape(16, -1), 2) for each in noisy]
    thresholds: dict[str, list[prank.Threshold | prank.Relative]] = {
        "The error-norm threshold": [prank.Threshold(float(norm)) for norm in norms],
        "The relative threshold of 2 %": [prank.Relative(0.02)] * len(noisy),
        "The cumulative relative threshold of 2 %": [prank.Relative(0.02, True)] * len(noisy),
    }
    for name, selectors in thresholds.items():
        ranks = [
            prank.denoise(data, "prf", domain="frequency", prf=selector).stages["prf"][0].rank
            for data, selector in zip(noisy, selectors, strict=True)
        ]
        ours = f"rank 4 for {ranks.count(4)} of {len(ranks)} seeds"
        yield Claim(f"{name} finds rank 4", "4", ours, "rank 4 for every seed", set(ranks) == {4})
    ranks = [each.rank for data in noisy for each in prank.denoise(data, "hankel").hankel]
    yield Claim(
        "One Hankel rank of 12 is a conservative choice for all responses",
        "the elbow lies at about the same rank",
        f"e15 ranks: median {np.median(ranks):g}, 95th percentile {np.percentile(ranks, 95):g}",
        "e15 keeps at most 12 in 95 % of the responses",
        np.percentile(ranks, 95) <= 12,
    )


def _zeros(trials: Trials) -> Iterator[Claim]:
    noisy, step = trials.zero_error("noisy"), trials.omega[1]
    yield Claim(
        "The offset shifts the zeros of Y21",
        "evident",
        f"off by {spread(noisy)} rad/s",
        "by more than two lines on average",
        noisy.mean() > 2 * step,
    )
    for name, claim, restores in (
        ("prf", "PRF restores the zeros", True),
        ("hankel", "Hankel does not restore the zeros", False),
    ):
        error = trials.zero_error(name)
        yield Claim(
            claim,
            "seen in figure 10",
            f"off by {spread(error)} rad/s; noisy {spread(noisy)}",
            f"the mean error is {'at least' if restores else 'not'} halved",
            (error.mean() <= noisy.mean() / 2) == restores,
        )


def _accuracy(trials: Trials) -> Iterator[Claim]:
    unbiased = [0, 2, 3]  # the outputs without an offset
    left = {
        name: np.median(np.abs(trials.data[name] - trials.truth.data)[:, unbiased], axis=(1, 2, 3))
        for name in ("prf", "hankel")
    }
    yield Claim(
        "Hankel removes more random noise than PRF",
        "seen in figure 10",
        f"median error {spread(left['hankel'])} against {spread(left['prf'])} m/N",
        "a lower median error on the responses without an offset",
        left["hankel"].mean() < left["prf"].mean(),
    )
    alone = np.maximum(trials.consistency("prf"), trials.consistency("hankel"))
    both = {name: trials.consistency(name) for name in PRANK}
    listed = ", ".join(f"{name} {spread(values)}" for name, values in both.items())
    yield Claim(
        "PRANK beats either filter alone",
        "higher quality",
        f"consistency {listed}; the better of PRF and Hankel {spread(alone)}",
        "PH, HP and HiP each have the higher mean consistency",
        all(values.mean() > alone.mean() for values in both.values()),
    )
    gap = np.ptp([values.mean() for values in both.values()])
    yield Claim(
        "PH, HP and HiP are similarly accurate",
        "similar",
        f"mean consistencies that span {gap:.4f}",
        f"within {SIMILAR}",
        gap <= SIMILAR,
    )
    time, frequency = trials.consistency("prf"), trials.consistency("prf_frequency")
    yield Claim(
        "PRF loses no accuracy in the time domain",
        "a negligible difference",
        f"consistency {spread(time)} in time, {spread(frequency)} in frequency",
        f"time is at most {SIMILAR} below frequency",
        time.mean() >= frequency.mean() - SIMILAR,
    )


def _phase(trials: Trials) -> Iterator[Claim]:
    passages, wrong = 2 * len(PRANK) * trials.settings["seeds"], trials.wrong_turns()
    yield Claim(
        "After PRANK the phase can turn the wrong way at a zero",
        "at random",
        f"{wrong} of {passages} passages (two zeros, three filters, all seeds)",
        "some passages, but not all",
        0 < wrong < passages,
    )
    damped = [
        Trials.run(trials.settings, PRANK, factor).wrong_turns() for factor in DAMPING_FACTORS
    ]
    yield Claim(
        "With more damping the wrong turns stop",
        "none; the damping is not given",
        ", ".join(
            f"{n} of {passages} at {f} × damping"
            for n, f in zip(damped, DAMPING_FACTORS, strict=True)
        ),
        "none at the highest damping",
        damped[-1] == 0,
    )


def main(job: Job) -> None:
    trials = Trials.run(job.settings, tuple(job.settings["filters"]))
    groups = (_classic, _selection, _zeros, _accuracy, _phase)
    write_claims(job.outputs["claims"], "four_dof", (c for group in groups for c in group(trials)))
    write_table(
        job.outputs["table"],
        (
            {
                "simulated_data": name,
                "consistency": spread(trials.consistency(name)),
                "zero_error_rad_s": spread(trials.zero_error(name)),
                "seeds": job.settings["seeds"],
            }
            for name in trials.data
        ),
    )


if __name__ == "__main__":
    run_job(main)
