#!/usr/bin/env bash
# Keep what a release stores, for test_stored.py to open in every later one. Once for each format:
#
#     tests/formats/write.sh "$PWD/.venv/bin/povo" tests/formats/warehouse-1_run-1.tar.xz
set -euo pipefail
povo=$1 archive=$(realpath "$2")
# The warehouse and the manifests hold absolute paths, so this one says nothing of the machine.
home=/tmp/povo-example
mkdir "$home"
trap 'rm -rf "$home"' EXIT
cd "$home"

"$povo" sample data --municipalities 12
printf 'name = "no migration"\n[migration]\nscale = 0\n' >no-migration.toml
"$povo" run --edition 2024 --years 2022-2030 --scenario no-migration.toml
# The warehouse keeps the rows of a file that has left the folder, and nothing else has them.
rm data/dwellings.csv
"$povo" run --edition 2025

tar --create --xz --file "$archive" --sort=name --owner=0 --group=0 --numeric-owner \
    data no-migration.toml out
