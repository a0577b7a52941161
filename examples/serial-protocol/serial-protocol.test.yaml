name: Good frames are answered, and bad ones are not
steps:
  - serial: {15: {hex: 7E 01 01 02}}
    expect: {serial: {14: {hex: 7E 01 01 02}}, pin: {23: high}}
    within: 100ms
  - serial: {15: [noise, {hex: 7E 02 00 02}]}
    expect: {serial: {14: {hex: 7E 02 01 03}}}
    within: 100ms
  - serial: {15: {hex: 7E 09 00 09}}
    expect: {serial: {14: {hex: 7E FF 09 08}}}
    within: 100ms

  # A wrong sum, and then half a frame.
  - {serial: {15: {hex: 7E 01 00 55 7E 01}}, never: {serial: {14: {hex: 7E}}, pin: {23: low}}, for: 1s}
  - {after: 1s, expect: {variable: {errors: 2}}}
  - {serial: {15: {hex: 7E 01 00 01}}, expect: {pin: {23: low}}, within: 100ms}
