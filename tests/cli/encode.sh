#!/bin/bash
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

# The published example.
pagerbench encode --ric 1300100 --function 0 --numeric 123 -o page.words
same "$(sed -n '28,29p' page.words | xargs)" "4F5A0109 C2619CE1"
