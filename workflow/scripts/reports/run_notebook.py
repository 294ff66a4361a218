"""Run a notebook with papermill, and save it as a page that needs no network."""

import os
from html import escape

import nbformat
import papermill
from nbconvert import HTMLExporter
from nbconvert.preprocessors import TagRemovePreprocessor

from prank.io import without_folders
from workflow.scripts.common.job import Job, run_job

PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #222; }}
body {{ max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }}
h2 {{ margin-top: 2.5rem; border-bottom: 1px solid #ddd; }}
img {{ max-width: 100%; }}
figure {{ margin: 1.5rem 0; }}
figcaption {{ color: #555; font-size: 0.9rem; }}
table {{ border-collapse: collapse; font-size: 0.9rem; margin: 1rem 0; }}
th, td {{ text-align: left; vertical-align: top; padding: 0.3rem 0.7rem; }}
tr {{ border-bottom: 1px solid #ddd; }}
.warning {{ background: #fff4e0; border-left: 4px solid #d55e00; padding: 0.5rem 1rem; }}
.verdict {{ background: #eaf3fa; border-left: 4px solid #0072b2; padding: 0.8rem 1rem; }}
.wide {{ width: min(96vw, 90rem); position: relative; left: 50%; translate: -50%; }}
.input {{ font-size: 0.85rem; margin: 1rem 0; }}
.input pre {{ background: #f6f6f6; padding: 0.6rem; overflow-x: auto; }}
.anchor-link, .prompt {{ display: none; }}
{colours}
</style>
</head>
<body>
{body}
</body>
</html>
"""


def main(job: Job) -> None:
    parameters = dict(job.settings)
    hides_code = parameters.pop("hide_code", False)
    executed = papermill.execute_notebook(
        job.inputs["notebook"],
        None,  # papermill would save it twice for each cell
        parameters | {"folder": os.path.relpath(job.outputs["page"].parents[1])},
        kernel_name="python3",
        progress_bar=False,
        request_save_on_cell_execute=False,
        shutdown_kernel="immediate",
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    executed.metadata.papermill = without_folders(executed.metadata.papermill)
    nbformat.write(executed, job.outputs["notebook"])
    exporter = HTMLExporter(
        template_name="basic", exclude_input=hides_code, exclude_output_prompt=True
    )
    hidden = {"parameters", "injected-parameters"}  # so that the page starts with what matters
    exporter.register_preprocessor(TagRemovePreprocessor(remove_input_tags=hidden), enabled=True)
    body, resources = exporter.from_notebook_node(executed)
    colours = "\n".join(resources["inlining"]["css"])
    page = PAGE.format(title=escape(job.settings["title"]), colours=colours, body=body)
    job.outputs["page"].write_text(page, encoding="utf-8")


if __name__ == "__main__":
    run_job(main)
