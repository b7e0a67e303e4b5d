format: 1
title: Clean calls
tests:
  - name: Clean calls arrive
    basis: example limit, set your own
    kind: success
    alpha: TEST 1234
    calls: 12
    require: rate >= 0.7
