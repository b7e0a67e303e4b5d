# shellcheck shell=bash
# What script tests share. Each runs in an empty folder of its own, with pagerbench on the PATH.
set -euo pipefail

PB_SOURCE=${PB_SOURCE:-$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)}
PB_BUILD=${PB_BUILD:-$PB_SOURCE/build}
SHARED=$PB_SOURCE/../shared
PATH=$PB_BUILD:$PATH
# A sanitizer's finding must not pass for one of the program's own exit codes.
# Matching the font libraries' known leaks by symbol would take longer than most runs; to have the
# names in a finding, set ASAN_OPTIONS=symbolize=1.
export ASAN_OPTIONS=exitcode=99:symbolize=0${ASAN_OPTIONS:+:$ASAN_OPTIONS} UBSAN_OPTIONS=exitcode=99
export OMP_WAIT_POLICY=passive

WORK=$(mktemp -d)
clean_up() {
    local job
    for job in $(jobs -p); do kill "$job" 2>/dev/null || true; done
    # A daemon that is shutting down may still write its state.
    for job in {1..50}; do
        if [ -z "$(jobs -rp)" ]; then break; fi
        sleep 0.1
    done
    rm -rf "$WORK" || true
}
trap clean_up EXIT
trap 'echo "FAILED: ${BASH_SOURCE[0]}:$LINENO: $BASH_COMMAND" >&2' ERR
cd "$WORK"

fail() {
    echo "FAILED: ${BASH_SOURCE[-1]}:${BASH_LINENO[-2]}: $*" >&2
    exit 1
}

skip() {
    echo "SKIP: $*"
    exit 77
}

need() {
    local tool
    for tool; do type -P "$tool" >/dev/null || skip "$tool is not installed"; done
}

# The shell, unlike pagerbench, gives up at once on a record that another process has locked.
sqlite3() {
    command sqlite3 -cmd '.timeout 10000' "$@"
}

need_shared() {
    [ -d "$SHARED" ] || skip "../shared is absent"
}

# exits STATUS COMMAND...: leaves the command's output in the files out and err.
exits() {
    local want=$1 got=0
    shift
    "$@" >out 2>err || got=$?
    [ "$got" = "$want" ] || fail "exit status $got, not $want: $* $(printf '\n'; tail -n 30 out err)"
}

# has FILE TEXT
has() {
    grep -qF -- "$2" "$1" || fail "$1 lacks '$2': $(head -c 2000 "$1")"
}

lacks() {
    if [ ! -e "$1" ] || grep -qF -- "$2" "$1"; then fail "$1 is missing or has '$2'"; fi
}

same() {
    [ "$1" = "$2" ] || fail "'$1' is not '$2'"
}

# refuses TEXT COMMAND...: exit status 2, with TEXT in the message.
refuses() {
    local text=$1
    shift
    exits 2 "$@"
    has err "$text"
}

# holds FILTER [FILE]: a jq filter is true of the array of JSON lines in FILE, or in out.
holds() {
    jq -es "$1" "${2:-out}" >/dev/null || fail "not true: $1 of $(head -c 3000 "${2:-out}")"
}

# wait_for SECONDS COMMAND...
wait_for() {
    local deadline=$((SECONDS + $1))
    shift
    until "$@"; do
        [ "$SECONDS" -lt "$deadline" ] || fail "timed out waiting for: $*"
        sleep 0.05
    done
}
