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
"$root/.venv/bin/python" -c "import prank, prank_study.datasets.example as e; prank.write('in.uff', e.plate())"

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
    (cd "study-$source" && "../$source/bin/snakemake" four_dof --cores all --quiet all)
    test -s "study-$source/results/four_dof/report.html"
    grep -c four_dof "study-$source/results/claims.csv"
    echo "Installed from $source: prank filter, prank modes, prank init and four_dof work."
done
