#!/usr/bin/env bash
# Install the package in new environments outside the checkout, and use it there:
# from a wheel, and from the last commit by its git URL.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
python="${1:-python3}"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$root/.venv/bin/python" -m pip wheel --quiet --no-deps --no-build-isolation "$root"
PYTHONPATH="$root" "$root/.venv/bin/python" -c "import prank, workflow.scripts.datasets.example as e; prank.write('in.uff', e.plate())"
unset PYTHONPATH
cat > mine.yaml <<CONFIG
datasets: { plate: { file: ../in.uff, band: [20, 300] } }
filters: { same: { function: "mine.py:same" } }
experiments: { sweep: { data: [four_dof], methods: [prf, same], seeds: 1 } }
CONFIG

for source in ${SOURCES:-wheel git}; do
    url="git+file://localhost$root" # older pip wants a host
    [ "$source" = git ] || url="file://$(echo "$scratch"/prank_frf-*.whl)"
    "$python" -m venv "$source"
    install=("$source/bin/python" -m pip install --quiet --constraint "$root/requirements.lock")
    "${install[@]}" "prank-frf @ $url"
    test ! -e "$source/bin/snakemake"
    "$source/bin/prank" filter in.uff -o "$source.mat" --plot "$source.png"
    env -u DISPLAY "$source/bin/prank" modes in.uff -o "$source.uff" --band 20 600
    "$source/bin/python" -c "import pyuff; assert 55 in pyuff.UFF('$source.uff').get_set_types()"
    "${install[@]}" "prank-frf[workflow] @ $url"
    "$source/bin/prank" init "study-$source"
    test "$(find "study-$source" -type f | wc -l)" -le 10
    cd "study-$source"
    echo "def same(frfs, hertz): return frfs.copy()" > mine.py
    "../$source/bin/snakemake" archive --cores all --quiet all --configfile ../mine.yaml
    "$python" -m zipfile --extract results/archive.zip unpacked
    ls unpacked/results/{four_dof,plate,sweep}/report.html unpacked/code/mine.py
    grep -c four_dof results/claims.csv
    grep "commit $(git -C "$root" rev-parse HEAD)" unpacked/versions.txt || [ "$source" = wheel ]
    cd ..
    echo "Installed from $source: the commands, four_dof, a dataset, a sweep and the archive work."
done
