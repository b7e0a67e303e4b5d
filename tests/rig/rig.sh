#!/bin/bash
# pagerbench -> libusb -> Linux -> QEMU's sound card -> multimon-ng -> QEMU's serial adapter ->
# Linux -> libserialport -> pagerbench's verdict.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/rig/machine.sh
. "$PB_SOURCE/tests/rig/machine.sh"

for tool in qemu-system-x86_64 busybox cpio multimon-ng jq sqlite3; do
    type -P "$tool" >/dev/null || fail "the rig needs $tool"
done

KERNEL_HAS_CARD='test -e /dev/snd/pcmC0D0p'
SEND="pagerbench send --source usb-dac,queue_ms=480 --ric 1234560 --alpha 'TEST 1234'"
RUN='pagerbench run --bench bench.yaml --reference none --json'

step() {
    echo "rig: ${SECONDS} s: $*"
}

has_heard() {
    [ "$(grep -c 'Address: 1234560' heard)" -ge "$1" ]
}

# The trials of the clean calls that are in the record.
trials() {
    rm -rf calls
    fetch calls/record.db
    sqlite3 calls/record.db 'SELECT trial, time, outcome, hex(raw) FROM trials ORDER BY place'
}

# Resumes the clean calls, and pulls the plug once a check call and three more have been heard.
lose() {
    local before
    before=$(grep -c 'Address: 1234560' heard)
    guest_starts "$RUN calls.yaml -o calls --resume"
    wait_for "$DEADLINE_S" has_heard $((before + 4))
    sleep 0.8 # into the next transmission
    unplug "$1"
    guest_ends 3
    has err unplugged
    has err --resume
    holds '.[0].verdict == "ERROR"'
}

step booting
boot
guest_waits_for "$KERNEL_HAS_CARD -a -e /dev/ttyUSB0"

step listing the devices, and opening them without permission
guest 0 'pagerbench list devices --json'
holds 'any(.usb_id == "46f4:0002" and .permitted) and any(.port == "/dev/ttyUSB0")'
guest 3 "su guest -c \"$SEND\""
has err 70-pagerbench.rules

step sending a page, and giving the card back to the kernel
guest 0 "$SEND --json"
holds '.[0].emulated'
wait_for 20 has_heard 1
has heard 'Function: 3  Alpha:   TEST 1234'
guest_waits_for "$KERNEL_HAS_CARD"
guest 3 "$SEND --repeat 1000 & while $KERNEL_HAS_CARD; do sleep 0.1; done; sleep 0.5; kill \$!; wait \$!"
has err interrupted
guest_waits_for "$KERNEL_HAS_CARD"

step injecting errors
guest 1 "$RUN errors.yaml -o errors"
holds 'map(.verdict) == ["PASS", "FAIL", "FAIL"] and all(.simulated)'
holds '[.[0].outcomes.correct, .[1].outcomes.missed, .[2].outcomes.wrong_function] == [3, 3, 3]'

step unplugging the sound card in mid-run
lose card
trials >first
[ -s first ] || fail "no finished trial was kept"
plug "$CARD"
guest_waits_for "$KERNEL_HAS_CARD"

step resuming, and unplugging the serial adapter
lose adapter
trials >second
[ "$(wc -l <second)" -gt "$(wc -l <first)" ] || fail "the second run's trials were not kept"
plug "$ADAPTER"
guest_waits_for 'test -e /dev/ttyUSB0'

step resuming to the end
guest 0 "$RUN calls.yaml -o calls --resume"
holds '.[0] | .verdict == "PASS" and .outcomes.correct == .trials'
count=$(jq .trials out)
trials >last
same "$(head -n "$(wc -l <first)" second)" "$(cat first)"
same "$(head -n "$(wc -l <second)" last)" "$(cat second)"
same "$(cut -d '|' -f 1 last)" "$(seq 0 $((count - 1)))"
step passed
