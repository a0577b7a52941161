name: The power is read, and no value is reported after an exception or while the inverter is away
steps:
  - expect: {tcp: {"inverter.local:502": {hex: 0001 0000 0006 01 03 7D50 0002}}}
  - {tcp: {"inverter.local:502": {hex: 0001 0000 0007 01 03 04 00000BB8}}, expect: {variable: {watts: 3000}}}
  - {command: Status 10, expect: {reply: {StatusSNS: {Inverter: {Power: 3000}}}}}

  - {expect: {tcp: {"inverter.local:502": {hex: 0002 0000}}}, within: 11s}
  - tcp: {"inverter.local:502": {hex: 0002 0000 0003 01 83 02}}
    expect: {log: Modbus exception 2, variable: {isKnown: 0}}

  - {peer: {"inverter.local:502": down}, never: {variable: {isKnown: 1}}, for: 1m}
  - {after: 1m, peer: {"inverter.local:502": up}, expect: {tcp: {"inverter.local:502": {hex: 0003 0000}}}, within: 11s}
  - tcp: {"inverter.local:502": {hex: 0003 0000 0007 01 03 04 FFFFFF9C}}
    expect: {variable: {watts: -100, isKnown: 1}}
