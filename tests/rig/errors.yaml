format: 1
title: Injected errors
tests:
  - name: Two errors in every word are corrected
    basis: example limit, set your own
    kind: success
    alpha: TEST 1234
    errors: address=2,message=2
    calls: 3
    require: rate >= 0.25
  - name: Three errors in the address are corrected
    basis: example limit, set your own
    kind: success
    alpha: TEST 1234
    errors: address=3
    calls: 3
    require: rate >= 0.75
  # The mask is itself a codeword, so the address arrives without a flaw, for function 2.
  - name: The function is right
    basis: example limit, set your own
    kind: success
    alpha: TEST 1234
    flip: address=0x00000ED3
    calls: 3
    require: rate >= 0.75
