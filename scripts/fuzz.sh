#!/usr/bin/env bash
# Runs each fuzz target for a time, 5m unless one is given. An input that fails
# is kept under the package's testdata/fuzz, where it is a seed from then on.
set -euo pipefail
cd "$(dirname "$0")/.."

git grep -o '^func Fuzz[A-Za-z0-9]*' -- '*_test.go' | while IFS=: read -r file declaration; do
	echo "$file: ${declaration#func }"
	go test -run '^$' -fuzz "^${declaration#func }\$" -fuzztime "${1:-5m}" -fuzzminimizetime 10x "./$(dirname "$file")" | tail -n 20
done
