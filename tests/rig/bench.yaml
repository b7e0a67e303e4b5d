# The pager is multimon-ng, on the host.
source: usb-dac,queue_ms=480
dut:
  name: lines
  port: /dev/ttyUSB0
  speed: 115200
  pattern: '^POCSAG1200: Address: +(?<ric>\d+) +Function: (?<function>\d) *(?:Alpha: {3}(?<alpha>.*)|Numeric: (?<numeric>.*))?$'
  control_names: on
  ric: 1234560
  answer_s: 2
  rest_batches: 0
