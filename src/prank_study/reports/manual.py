"""Copy the few figures and tables that the docs show from results/."""

import re
import shutil
from pathlib import Path

from prank import InputError

from ..outputs.tables import heading, read_table
from ..running.job import Job

TABLE = re.compile(r"(<!-- (results/\S+\.csv)((?: [^>]*?)?) -->\n).*?(<!-- end -->)", re.DOTALL)
FIGURE = re.compile(r"figures/([\w.-]+)\.png")


def refresh_docs(job: Job) -> None:
    """A page asks for a table with `<!-- results/x.csv [column=value] -->`, up to `<!-- end -->`,
    and for a figure by linking to `figures/[<study>.]<name>.png`.
    """
    for page in [Path("README.md"), *Path("docs").glob("*.md")]:
        text = page.read_text("utf-8")
        for link in FIGURE.findall(text):
            study, _, name = link.rpartition(".")
            source = _existing(Path("results", study, "figures", f"{name}.png"))
            shutil.copyfile(source, f"docs/figures/{link}.png")
        page.write_text(TABLE.sub(_table, text), "utf-8")
    job.outputs["done"].touch()


def _existing(path: Path) -> Path:
    if not path.exists():
        raise InputError(f"{path} is missing. Run make, both benchmarks and config/measured.yaml.")
    return path


def _table(found: re.Match[str]) -> str:
    wanted = dict(each.split("=") for each in found[3].split())
    rows = [row for row in read_table(_existing(Path(found[2]))) if wanted.items() <= row.items()]
    columns = [name for name in rows[0] if name not in wanted]
    lines = [list(map(heading, columns)), ["---"] * len(columns)]
    lines += [[row[name] for name in columns] for row in rows]
    return found[1] + "".join(f"| {' | '.join(cells)} |\n" for cells in lines) + found[4]
