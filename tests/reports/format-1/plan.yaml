# A format-1 plan with every kind of test. record.db beside it was made from it by pagerbench 1.0.0,
# and once that is released neither may change:
#   pagerbench encode --ric 1234567 --alpha 'TEST 1234' --errors 'message[1]=1' -o page.raw
#   pagerbench run plan.yaml --dut pcd5003 --lab example-lab -o run < page.raw
#   sqlite3 run/record.db "PRAGMA journal_mode = DELETE; PRAGMA page_size = 512; VACUUM"
# The file sha256 holds the hash that `pagerbench verify run` prints.
format: 1
title: A plan of format 1
alpha: TEST 1234
tests:
  - name: Two errors in the address
    basis: PCD5003 data sheet, Table 2
    kind: rule
    errors: address=2
  - name: A rule that fails
    kind: rule
    flip: address=0x01010100
  - name: Success against BER
    basis: example limit, set your own
    kind: success
    ber: [0.001, 0.01]
    calls: 200
    require: rate >= 0.8
  - name: Stopped early
    kind: success
    calls: 100000
    stop_early: on
    require: rate >= 0.9
  - name: Falsing
    kind: falsing
    stimulus: random-words
    batches: 10000
    require: mtbf_h >= 0.1
  - name: Falsing, exactly
    kind: falsing
    stimulus: neighbour
    method: exact
    ber: 0.01
  - name: Threshold
    kind: threshold
    vary: ebn0
    calls: 60
  - name: Battery
    kind: battery
    batches: 72
  - name: Transmitter
    kind: transmitter
    ric: 1234567
    capture: /dev/stdin
    format: raw
    check: [preamble, bit_rate, words, deviation]
