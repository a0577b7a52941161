name: The button stops the traffic for ten seconds
steps:
  - {at: 1s, expect: {pin: {10: low, 11: low, 12: high}}}
  - {pin: {4: low}, expect: {pin: {11: high, 12: low}}, within: 200ms}
  - {pin: {4: open}, expect: {pin: {10: high, 11: low}}, within: 3100ms}
  - {never: {pin: {12: high}}, for: 9s}
  - {after: 9s, expect: {pin: {10: low, 12: high}}, within: 2s}
