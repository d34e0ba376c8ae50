# shellcheck shell=bash
# What scripts/bench and scripts/bench-peers share: functions that turn the environment variables DATA, PLUGIN and CODEC
# into the array `arguments` for `bitfloor run`.

# Usage: add_paths PREFIX TEXT. Adds an argument for each path in TEXT, with PREFIX in front.
# TEXT is one path if such a path exists. Otherwise it is split at spaces into paths and patterns.
add_paths() {
    local word
    if [ -e "$2" ]; then
        arguments+=("$1$2")
        return
    fi
    for word in $2; do arguments+=("$1${word/#\~\//$HOME/}"); done
}

# Usage: add_codecs TEXT. Chooses the codecs whose specs TEXT has, separated by spaces.
add_codecs() {
    local codecs codec
    read -ra codecs <<<"$1"
    # The bash 3.2 of macOS treats an empty array as unset.
    for codec in ${codecs[@]+"${codecs[@]}"}; do arguments+=("--codec=$codec"); done
}

# Usage: run_on_files PROGRAM FOLDER [FILE]...
# Runs PROGRAM with `arguments`, on these files and those of DATA. The results and the printed tables go to FOLDER.
run_on_files() {
    local program=$1 folder=$2
    shift 2
    arguments+=(--all-codecs --out "$folder" -- "$@")
    add_paths "" "${DATA:-}"
    mkdir -p -- "$folder"
    exec "$program" run "${arguments[@]}" >"$folder/tables.txt"
}
