name: The pump runs for a time, reports it, and stops when the tank is empty
manifest: pump.yaml
steps:
  - expect: {mqtt: {tele/pump/LWT: Online, tasmota/discovery/+/config: {dn: Garden}}}

  - at: 10s
    mqtt: {cmnd/pump/PumpRun: 2}
    expect:
      pin: {17: high}
      mqtt: {stat/pump/POWER: "ON", stat/pump/RESULT: {Pump: {SecondsLeft: 120}}}
  - {never: {pin: {17: low}}, for: 119s}
  - {at: 129s, expect: {pin: {17: low}, mqtt: {stat/pump/POWER: "OFF"}}, within: 1s}
  - {expect: {mqtt: {tele/pump/SENSOR: {Pump: {Minutes: 2}}}}, within: 1m}

  - {mqtt: {cmnd/pump/Power: "ON"}, expect: {pin: {17: high}}}
  - {after: 1m, mqtt: {garden/tank/level: 9}, expect: {pin: {17: low}, mqtt: {garden/alarm: }}, within: 1s}
