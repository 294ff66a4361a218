"""Copy the few figures and tables that the docs show from results/."""

import re
import shutil
from pathlib import Path

from prank import InputError
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import heading, read_table

TABLE = re.compile(r"(<!-- (results/\S+\.csv)((?: [^>]*?)?) -->\n).*?(<!-- end -->)", re.DOTALL)
FIGURE = re.compile(r"figures/([\w.-]+)\.png")


def _existing(path: Path) -> Path:
    if not path.exists():
        raise InputError(f"{path} is missing. Run make, the benchmarks, and the other configs.")
    return path


def _table(found: re.Match[str]) -> str:
    wanted = dict(each.split("=") for each in found[3].split())
    only, rows = wanted.pop("only", ""), read_table(_existing(Path(found[2])))
    rows = [row for row in rows if all(re.fullmatch(wanted[name], row[name]) for name in wanted)]
    columns = only.split(",") if only else [name for name in rows[0] if name not in wanted]
    lines = [list(map(heading, columns)), ["---"] * len(columns)]
    lines += [[row[name] for name in columns] for row in rows]
    return found[1] + "".join(f"| {' | '.join(cells)} |\n" for cells in lines) + found[4]


def main(job: Job) -> None:
    """Fill in what the pages ask for.

    A table stands between `<!-- results/x.csv -->` and `<!-- end -->`. Words after the file choose
    from it: `column=pattern` its rows, by a regular expression, and `only=a,b` its columns. A
    figure is a link to `figures/[<study>.]<name>.png`.
    """
    for page in [Path("README.md"), *Path("docs").glob("*.md")]:
        text = page.read_text("utf-8")
        for link in FIGURE.findall(text):
            study, _, name = link.rpartition(".")
            source = _existing(Path("results", study, "figures", f"{name}.png"))
            shutil.copyfile(source, f"docs/figures/{link}.png")
        page.write_text(TABLE.sub(_table, text), "utf-8")
    job.outputs["done"].touch()


if __name__ == "__main__":
    run_job(main)
