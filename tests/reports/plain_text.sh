#!/bin/bash
# Markup, formulas and terminal escapes stay plain text, and odd records stay on the page.
# shellcheck source=tests/reports/records.sh
. "$(dirname "$0")/records.sh"
need pdftotext xmllint sqlite3

MARKUP='</style></title><script>alert(1)</script><b>&amp;]]>'
LONG=$(printf 'W%.0s' {1..300})
cat >plan.yaml <<END
title: "$MARKUP \e[2J"
tests:
  - name: "=cmd|'/c calc'!A1"
    basis: "@SUM(1);=1+1"
    kind: rule
    alpha: "<img src=x onerror=alert(2)>\e[31m\a"
    expect: missed
  - name: "$MARKUP\e]0;x\a\x9b\x7f\u202e\uffff\n"
    basis: "$LONG"
    kind: success
    tone: on
    calls: 20
    ber: [0.01, 0.02]
  - {name: "無線呼出 Испытание اختبار جهاز النداء בדיקה $LONG", kind: rule, tone: on}
END
printf 'report_number: "\\"}%s"\ncustomer: "%s\\e[1m"\n' "$MARKUP" "$MARKUP" >lab.yaml
exits 1 pagerbench run plan.yaml --dut rpc1 --lab lab.yaml -o run
pagerbench report run -o r.html -o r.pdf -o r.json -o r.csv -o r.xml
printf 'customer: "\\U000E1234"\n' >unassigned.yaml
exits 0 pagerbench report run run --lab unassigned.yaml -o c.html -o c.pdf
has err "no installed font has the character U+"
altered run/record.db altered.db "UPDATE points SET events = events + 1"
exits 1 pagerbench verify altered.db
text_of r.pdf >pdf.txt

for file in r.html c.html r.json r.csv r.xml pdf.txt out; do
    if LC_ALL=C grep -qP '[\x00-\x09\x0b-\x1f\x7f]|\xC2[\x80-\x9F]|\xE2\x80\xAE' "$file"; then
        fail "$file has a control character"
    fi
done
for file in r.html c.html; do
    same "$(xmllint --xpath 'count(//script | //img | //*[@onerror] | //*[@src])' $file)" 0
done
text_of r.html >html.txt
for file in html.txt pdf.txt; do
    has $file "<script>alert(1)</script>"
    has $file "<img src=x onerror=alert(2)><ESC>[31m<BEL>"
done
same "$(xmllint --xpath 'string(//testcase[2]/@name)' r.xml)" \
    "$MARKUP<ESC>]0;x<BEL><U+009B><U+007F><U+202E><U+FFFF><LF> [ber = 0.01]"
same "$(sqlite3 :memory: '.import --csv r.csv t' 'SELECT test, basis FROM t LIMIT 1')" \
    "'=cmd|'/c calc'!A1|'@SUM(1);'=1+1"
same "$(jq -r '.records[0].title' r.json)" "$MARKUP "$'\e[2J'
laid_out r.pdf
laid_out c.pdf

# Details are not trusted.
forged run/record.db odd.db "UPDATE points SET note = replace(hex(zeroblob(3000)), '00', 'note '),
    details = json_object('stopped', 7, 'expected', json('[]'), 'observed', '$MARKUP',
    'staircase', json_object('quantity', '$MARKUP$LONG', 'unit', 5,
        'levels', json('[1e299, -1e299, 0, \"x\"]'), 'successes', json('[true, 1, null, false]')),
    'eye', json('{\"span_bits\": 1e-320, \"traces\": [[], [1], [1e308, 2], 3, [0, 0], [null, 1]]}'),
    'batch_map', json_object('batches', json_array('<&', 5, '$LONG', 'Sé'), 'omitted', -4),
    'ranking', json('[{\"ric\": \"<b>\", \"rate\": 1e308, \"mtbf_h\": null}, 4]')) WHERE test = 1;
    UPDATE points SET details = '{\"staircase\": 1, \"eye\": [], \"batch_map\": {\"batches\": 2},
    \"ranking\": {}}' WHERE test = 2;
    UPDATE estimates SET value = 1e308, low = -1e999, high = NULL WHERE point = 1;
    UPDATE estimates SET unit = '$MARKUP' WHERE test = 1"
pagerbench report odd.db -o odd.html -o odd.pdf -o odd.json -o odd.csv -o odd.xml
same "$(xmllint --xpath 'count(//svg) > 6 and count(//script) = 0' odd.html)" true
if grep -qiE '[" ,M(]-?(nan|inf)[" ,)]' odd.html; then fail "a figure has a place that is no number"; fi
laid_out odd.pdf
