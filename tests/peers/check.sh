#!/usr/bin/env bash
# Usage: check.sh PROGRAM PEERS
# Tests the plug-in PEERS that scripts/build-peers built, and the run that scripts/bench-peers makes with it.
set -euo pipefail

program=$1
peers=$2
out=$(mktemp -d)
trap 'rm -rf -- "$out"' EXIT

# Usage: expect_rows TEXT COLUMN... Fails unless these columns of the results, with a space between them, are TEXT.
expect_rows() {
    local expected=$1
    shift
    python3 -c 'import csv, sys
for row in csv.DictReader(sys.stdin): print(*(row[name] or "-" for name in sys.argv[1:]))' "$@" <"$out/results.csv" |
        diff - <(echo "$expected")
}

"$program" verify --round-trip --plugin "$peers"

# These lists have several of FastPFor's pages. A run fails if a round trip or the answer to a query is wrong.
"$program" run --plugin "$peers" --codec copy --no-time --gen clustered:n=200000,lists=2 --gen ticks:n=200000 >/dev/null
"$program" run --plugin "$peers" --codec croaring --queries --seconds 0.2 \
    --gen={sparse,dense,runs,ticks}:n=5000,lists=3 >/dev/null

# The Roaring format's specification gives the size of one run: a cookie of 4 bytes, 1 byte of run flags, a container's
# header of 4 bytes, and 6 bytes for the run and the count of runs.
seq 1000 >"$out/run.txt"
"$program" run --plugin "$peers" --codec croaring --no-time --out "$out" "$out/run.txt" >/dev/null 2>&1
expect_rows "croaring 15" codec bytes

# The crate and the baseline write the same format. The differences are all 1, so a header of 6 bytes is followed by 8 blocks,
# each with a byte for the least difference and 4 bytes for widths of 0.
"$program" run --plugin "$peers" --codec parquet --codec parquet-rs --no-time --out "$out" "$out/run.txt" >/dev/null 2>&1
expect_rows "parquet 46
parquet-rs 46" codec bytes

# A stand-in for the program makes the script's run short. With queries, the plug-ins must still run without index=128.
cat >"$out/short-run" <<'END'
#!/usr/bin/env bash
arguments=()
for argument; do
    case $argument in
    --gen=* | data/*) ;;
    10) arguments+=(0.2) ;;
    *) arguments+=("$argument") ;;
    esac
done
exec "$PROGRAM" "${arguments[@]}"
END
chmod +x "$out/short-run"
PROGRAM=$program DATA=$out/run.txt PLUGIN=examples/gap_bytes.c CODEC="seekpack pcodec:level=2 fastlanes" \
    scripts/bench-peers "$out/short-run" "$out" "$peers" 2>"$out/log" || { cat "$out/log" && exit 1; }
expect_rows "run.txt seekpack ok
run.txt pcodec:level=2 ok
run.txt fastlanes ok
run.txt gap-bytes ok" dataset codec status
echo "The peers pass."
