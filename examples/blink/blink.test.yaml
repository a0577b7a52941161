name: The LED is on for the first half of each second
steps:
  - {at: 250ms, expect: {pin: {17: high}}}
  - {at: 750ms, expect: {pin: {17: low}}}
  - {expect: {pin: {17: high}}, within: 260ms}
  # An hour later it still keeps time.
  - at: 1h
  - {after: 250ms, expect: {pin: {17: high}}}
  - {after: 500ms, expect: {pin: {17: low}}}
