name: A phone switches the relay, also with a line in pieces, and can do nothing else
packs:
  device: {relays: [17]}
steps:
  - {at: 1s, expect: {central: {sees: mote}}}
  - central: up
  - central: {6e400002-b5a3-f393-e0a9-e50e24dcca9e: ["Pow", "er on\r\n"]}
    expect:
      pin: {17: high}
      central: {notified: {6e400003-b5a3-f393-e0a9-e50e24dcca9e: "{\"POWER\":\"ON\"}\n"}}
    within: 100ms
  - central: {6e400002-b5a3-f393-e0a9-e50e24dcca9e: "TinyCStop\n"}
    expect:
      central: {notified: {6e400003-b5a3-f393-e0a9-e50e24dcca9e: "only Power is taken\n"}}
    within: 100ms
