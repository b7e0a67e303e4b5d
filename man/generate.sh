#!/bin/bash
# generate.sh PROGRAM TEMPLATE PKGDATADIR DOCDIR: the manual page, from the program's own help.
set -euo pipefail
program=$1

names() { "$program" list "$1" | awk '/^  / && !seen[$1]++ { print $1 }'; }

# Help text as roff. A key that was described before is only named, if $1 is "brief".
roff() {
    sed 's/\\/\\e/g; s/-/\\-/g' | awk -v brief="${1:-}" '
        function flush() { if (again != "") print ".PP\nAlso, as above: " again "."; again = "" }
        /^@ / { flush(); print ".SS " substr($0, 3); next }
        /^  pagerbench / { print ".RS\n" substr($0, 3) "\n.RE"; next }
        /^  [^ ]/ {
            line = substr($0, 3); gap = index(line, "  "); help = substr(line, gap); sub(/^ +/, "", help)
            if (brief && seen[line]++) { sub(/[= ].*/, "", line); again = again (again == "" ? "" : ", ") line; next }
            form = substr(line, 1, gap - 1); gsub(/\|/, "|\\:", form)
            print ".TP\n\\fB" form "\\fR\n\\&" help; next
        }
        NF { flush(); print ".PP\n\\&" $0 }
        END { flush() }'
}

topic() {
    echo ".SH $2"
    for name in $(names "$1"); do
        echo "@ $name"
        "$program" list "$1" "$name"
    done | roff brief
}

reference() {
    echo ".SH COMMANDS"
    for command in $("$program" --help | awk '/^  [a-z]+  / { print $1 }'); do
        echo "@ $command"
        "$program" "$command" --help
    done | roff
    topic kinds "KINDS OF TEST"
    topic models "DEVICES UNDER TEST"
    topic fading "FADING"
    topic sources "SOURCES"
    topic generators "GENERATORS"
}

version=$("$program" --version)
while IFS= read -r line; do
    line=${line//@VERSION@/$version}
    line=${line//@PKGDATADIR@/$3}
    if [ "$line" = @REFERENCE@ ]; then reference; else printf '%s\n' "${line//@DOCDIR@/$4}"; fi
done <"$2"
