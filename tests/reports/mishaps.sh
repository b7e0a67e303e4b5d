#!/bin/bash
# A full disk, a damaged record or a newer format gives a clear error and harms nothing.
# shellcheck source=tests/reports/records.sh
. "$(dirname "$0")/records.sh"
need sqlite3

write_plan
exits 0 pagerbench run plan.yaml --dut rpc1 -o run
cp -r run saved

# with_room KIB COMMAND...: no file may grow past that size.
with_room() { (ulimit -f "$1" && exec "${@:2}"); }

for format in html pdf; do
    exits 3 with_room 4 pagerbench report run -o run/report.$format
    has err "report.$format: cannot write the report"
done
exits 3 with_room 4 pagerbench report run -o run/new.json
exits 3 with_room 8 pagerbench run plan.yaml --dut rpc1 -o run --force
has err "cannot write the record"
exits 3 bash -c 'pagerbench report run --format csv >/dev/full'
diff -r run saved

# The disk fills during a run: what was saved stays sound, and the run goes on later.
exits 3 with_room 100 pagerbench run plan.yaml --dut rpc1 -o filled
has err "cannot write the record"
exits 0 pagerbench report filled -o filled.html
has filled.html PARTIAL
exits 0 pagerbench run plan.yaml --dut rpc1 -o filled --resume
exits 0 pagerbench verify filled --rerun

# Never over a record, whatever it is called.
cp run/record.db record.html
ln -s run/record.db link.pdf
refuses "must end in" pagerbench report run -o run/record.db
refuses "would replace a record" pagerbench report run --format csv -o run/record.db
refuses "would replace a record" pagerbench report record.html -o record.html
refuses "would replace a record" pagerbench report run -o link.pdf
refuses "No such file" pagerbench report run -o absent/report.html
refuses "give -o" pagerbench report run
cmp record.html run/record.db

unreadable() {
    local before
    before=$(cksum <bad.db)
    refuses "$1" pagerbench report run bad.db -o run/report.html
    has err bad.db
    refuses "$1" pagerbench verify bad.db
    same "$(cksum <bad.db)" "$before"
}
altered run/record.db bad.db "PRAGMA user_version = 2"
unreadable "record format 2 is newer"
altered run/record.db bad.db "DROP TABLE counts"
unreadable damaged
head -c 20000 run/record.db >bad.db
unreadable damaged
cp plan.yaml bad.db
unreadable "not a pagerbench record"
: >bad.db
unreadable "not a pagerbench record"
refuses "No such file" pagerbench verify absent

# One byte is spoiled: the record is refused, unless the byte held nothing.
pagerbench report run --format json >whole.json
sqlite3 run/record.db "VACUUM INTO 'packed.db'"
RANDOM=1
refused=0
for _ in {1..20}; do
    cp packed.db bad.db
    place=$(((RANDOM % ($(stat -c %s bad.db) / 4096) + 1) * 4096 - 1 - RANDOM % 300))
    printf '\x5a' | dd of=bad.db bs=1 seek=$place conv=notrunc status=none
    if pagerbench report bad.db --format json >bad.json 2>err; then
        cmp bad.json whole.json
    else
        same $? 2
        refused=$((refused + 1))
    fi
done
[ "$refused" -ge 5 ] || fail "only $refused were refused"
diff -r run saved
