name: The heater follows the price, and goes off when the server stays away
packs:
  device: {relays: [17]}
given:
  http: {"https://prices.example.org/*": '{"current": {"price": 0.31}}'}
steps:
  - {at: 1s, expect: {http: "GET https://prices.example.org/v1/now", variable: {price: 0.31}, pin: {17: low}}}
  - http: {"https://prices.example.org/*": {body: '{"current": {"price": 0.12}}', delay: 2s}}
    expect: {pin: {17: high}}
    within: 6m
  - {command: Status 10, expect: {reply: {StatusSNS: {Tariff: {Price: 0.12}}}}}

  - {http: {"https://prices.example.org/*": {status: 503}}, expect: {log: no price (-503), pin: {17: high}}, within: 6m}
  - {http: {"https://prices.example.org/*": <html>}, expect: {pin: {17: low}}, within: 3m}
