"""Promised to rules: `step`, and the name of each step."""

from .running.digests import digest

# A rule names its step as "<key>.<function>". The keys and functions stay; the modules may move.
MODULES = {
    "downloads": "datasets.downloads",
    "example": "datasets.example",
    "dataset_figures": "datasets.figures",
    "filtering": "datasets.filtering",
    "modal.figures": "datasets.modal.figures",
    "modal.repeats": "datasets.modal.repeats",
    "modal.routes": "datasets.modal.routes",
    "adaptive_steps": "datasets.adaptive_steps",
    "repeats.figures": "datasets.repeats.figures",
    "repeats.mirror": "datasets.repeats.mirror",
    "repeats.scoring": "datasets.repeats.scoring",
    "datasets": "datasets.sources",
    "video.frfs": "datasets.video.frfs",
    "video.tracking": "datasets.video.tracking",
    "viewing": "datasets.viewing",
    "publishing": "reports.manual",
    "reporting": "reports.notebook",
    "camera.claims": "studies.camera.claims",
    "camera.figures": "studies.camera.figures",
    "camera.filming": "studies.camera.filming",
    "tables": "studies.claims",
    "experiments.figures": "studies.experiments.figures",
    "experiments.scoring": "studies.experiments.scoring",
    "four_dof.claims": "studies.four_dof.claims",
    "four_dof.figures": "studies.four_dof.figures",
    "four_dof.system": "studies.four_dof.system",
    "profile.claims": "studies.profile.claims",
    "profile.figures": "studies.profile.figures",
    "profile.system": "studies.profile.system",
    "robustness.coupling": "studies.robustness.coupling",
    "robustness.dense": "studies.robustness.dense",
    "robustness.figures": "studies.robustness.figures",
    "robustness.harm": "studies.robustness.harm",
    "robustness.scoring": "studies.robustness.scoring",
    "robustness.shared_noise": "studies.robustness.shared_noise",
    "robustness.trust": "studies.robustness.trust",
    "substructuring.figures": "studies.substructuring.figures",
    "substructuring.scoring": "studies.substructuring.scoring",
}


def step(name: str, *also: str) -> str:
    """The name with a digest of our code, so that an edit re-runs the rule.

    Rules of older study folders name further modules in `also`. The digest covers those anyway.
    """
    return f"{name}@{digest()}"
