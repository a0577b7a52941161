name: The page and the JSON follow the meter, and a setting changes the cost
program: [dashboard.tc, household.tc]
manifest: dashboard.yaml
start: 2026-03-02T00:00:00
files: {/sml_meter.def: {file: sml_meter.def}}
steps:
  - {at: 5h, request: /v1/json, expect: {response: {json: {power: 140..260, today: 0.9..0.98}}}}
  - {request: "/?m=1", expect: {response: ["Grid power{m}", "Cost today{m}0.30 €"]}}
  - {request: "/tc_ui?p=0&m=1&sv=4_64", expect: {variable: {"dashboard:cents": 64}}}
  - {request: "/?m=1", expect: {response: "Cost today{m}0.60 €"}}
  - {at: 1125m, request: "/?m=1", expect: {response: above the limit}}
  - {request: /, expect: {response: [The last 24 hours, The last week, Settings]}}
