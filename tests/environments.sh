#!/usr/bin/env bash
# Set up environment.yml as its header says, and the same with Python 3.13. In each, run the small
# config and the tests of the paper's filters and of the command line. It needs micromamba.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
command -v micromamba >/dev/null || { echo "This needs micromamba on the PATH." >&2; exit 1; }
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
cp "$root/environment.yml" "$scratch/given.yml"
sed 's/python=.*/python=3.13/' "$root/environment.yml" >"$scratch/newer.yml"

for name in given newer; do
    micromamba create --yes --quiet --prefix "$scratch/$name" --file "$scratch/$name.yml"
    python="$scratch/$name/bin/python"
    "$python" -m pip install --quiet --no-deps -r "$root/requirements.lock"
    "$python" -m pip install --quiet --no-deps --no-build-isolation --editable "$root"
    mkdir "$scratch/run-$name"
    (cd "$scratch/run-$name" && "$python" -m snakemake --snakefile "$root/Snakefile" --cores all \
        --configfile "$root/tests/small.yaml" --quiet all)
    test -s "$scratch/run-$name/results/small/report.html"
    (cd "$root" && "$python" -m pytest --quiet -m "not slow" tests/core tests/cli)
    echo "$("$python" --version) from conda-forge works."
done
