name: The ring and the buttons set the target, and the switch stops the heater
steps:
  - {at: 1s, expect: {variable: {target: 42}, pin: {22: high}}}
  - {touch: "116,266", expect: {variable: {target: 41}}, within: 100ms}
  - {at: 30m, expect: {variable: {room: 20.1..20.9}}}

  - {touch: "down 150,37"}
  - {touch: "down 204,50", expect: {variable: {target: 46}}, within: 100ms}
  - {touch: "up"}
  - {touch: "184,266", expect: {variable: {target: 47}, pin: {22: high}}, within: 100ms}
  - {at: 38m, expect: {screen: {picture: dial.png, tolerance: 24}}}

  - {touch: "422,272", expect: {variable: {enabled: 0}, pin: {22: low}}, within: 100ms}
  - {restart: true, never: {pin: {22: high}}, for: 1m}
  - {after: 1m, expect: {variable: {target: 47, enabled: 0}}}
