#!/bin/bash
# run-tests.sh BUILD_FOLDER: make check, with the logs of failures and the reasons for skips.
set -uo pipefail
cd "$1" || exit 2

find . -name '*.trs' -not -path './ci/*' -delete
# Much of the bench tests' time is spent waiting, so more run at once than there are processors.
make --no-print-directory -j"$(nproc)" check TESTS= >/dev/null &&
    make --no-print-directory -j$(($(nproc) + 1)) check VERBOSE=1
status=$?

mapfile -t results < <(find . -name '*.trs' -not -path './ci/*')
count() {
    cat /dev/null "${results[@]}" | grep -c "^:global-test-result: $1"
}
for result in "${results[@]}"; do grep -h '^SKIP: ' "${result%.trs}.log"; done | sort -u
echo "$(count PASS) passed, $(count '\(FAIL\|ERROR\)') failed, $(count SKIP) skipped"
exit "$status"
