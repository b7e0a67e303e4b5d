#!/bin/bash
# The plan `transmitter` on captures of real transmitters.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need_shared

whole='This is a test of the pager. It should span a couple frames.'
exits 1 pagerbench run transmitter --capture "$SHARED/recordings/rrruark_addr5.wav" \
    --inverted-capture --ric 1100005 --alpha "$whole" -o run
has out 'cut after 57 of 60 characters'
# The rest of the text went out in the place of the third sync word.
has out 'batch 2 starts with A79DD7F5'

while IFS=$'\t' read -r file _ ric function text; do
    [ "$file" != file ] || continue
    exits 0 pagerbench measure transmitter --capture "$SHARED/recordings/$file" --ric "$ric" \
        --function "$function" --alpha "$text" --check frame,text,jitter
    has out 'Verdict: PASS'
done <"$SHARED/recordings/expected.tsv"
