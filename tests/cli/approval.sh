#!/bin/bash
# The shipped plan on good and bad decoders.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

verdict_of() { holds "map(select(.test | test(\"$1\")) | .verdict) | unique == $2"; }

exits 0 pagerbench run approval --dut pcd5003 -o good --json
holds 'map(.verdict) | unique == ["MEASURED", "PASS"]'
[ -s good/report.html ] && [ -s good/report.pdf ]

# The rest need no falsing statistics.
plan=approval
quick() { pagerbench run "$plan" --batches 100 --reference none --json -o "$(mktemp -up .)" --dut "$@"; }
exits 1 quick rpc1,correct=0
verdict_of "are corrected" '["FAIL"]'
verdict_of "^(Tone|Numeric|Alphanumeric) calls$" '["PASS"]'
exits 1 quick rpc1,correct=1
holds 'map(select(.test | test("are corrected")) | .verdict) == ["PASS", "FAIL", "PASS", "FAIL", "PASS", "FAIL"]'
exits 1 quick pcd5003,sync_errors=3
verdict_of "sync word are refused" '["FAIL"]'
exits 4 quick pcd5003,ric=8 --baud 512
verdict_of "are (corrected|refused)|message" '["PASS"]'

# Each call to a program starts it anew, so it is sent fewer.
need multimon-ng
plan=few-calls.yaml
sed -E 's/calls: [0-9]+/calls: 3/' "$PB_SOURCE/fixtures/plans/approval.yaml" >"$plan"
exits 1 quick multimon-ng
verdict_of "^(Tone|Numeric|Alphanumeric) calls$" '["PASS"]'
verdict_of "random words" '["FAIL"]'
exits 1 quick multimon-ng,argument=-b,argument=0
verdict_of "(address|message word) are corrected" '["FAIL"]'
