#!/bin/bash
# Headless Chromium opens the report.
# shellcheck source=tests/reports/records.sh
. "$(dirname "$0")/records.sh"
need chromium pdftotext

browse() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --user-data-dir="$WORK/profile")
    [ "$(id -u)" != 0 ] || flags+=(--no-sandbox)
    HOME=$WORK timeout 300 chromium "${flags[@]}" "$@" 2>browser.log || fail "$(tail browser.log)"
}

write_plan
sed -i 's|name: A clean call|name: "<script>document.write(6*7+\\"x\\")</script>"|' plan.yaml
exits 1 pagerbench run plan.yaml --dut rpc1,correct=1 -o run
if grep -qE '(src|href)="[^#]|url\(|@import' run/report.html; then fail "it is not self-contained"; fi

# What the browser prints is what it parsed, laid out and drew.
browse --no-pdf-header-footer --print-to-pdf="$WORK/printed.pdf" "file://$WORK/run/report.html"
text_of printed.pdf >printed.txt
for text in "At least one limit was not met" "<script>document.write(6*7" "Bit error ratio" \
    "None counted: upper bound" "Figure 1." "SIMULATED" "End of report"; do
    has printed.txt "$text"
done
lacks printed.txt 42x
