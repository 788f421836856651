# Every key of version 1.
version: 1
baud: 1.5M
master: 1
repeaters: 1
stations:
  - name: turntable
    address: 5
    device: sick-atm60
    cpr: 3600
    cmr: 28800
    ccw: true
    endless: true
    watchdog: 1s
    min-tsdr: 20
    sync: true
    freeze: true
    group: [1, 3]
  - {name: gear, address: 6, as: description.json, steps: 4096, revs: 4096, ratio: 400/4, ident: 0x00B7, dpv1: false, fail-safe: false}
  - {name: crane, address: 7, device: sick-khk53, step: 1mm}
  - name: io
    address: 8
    device: io.gsd
    modules:
      - "8 DO"
      - {module: 2, set: {Offset: -50}}
    set: {Filter: 20 ms}
