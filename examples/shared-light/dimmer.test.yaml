name: HomeKit, Matter, MQTT and the web each see what the others do
manifest: dimmer.yaml
steps:
  - at: 1s
    homekit: {Lamp/On: true, Lamp/Brightness: 50}
    expect: {matter: {1/OnOff/0: true, 1/Level/0: 127}, mqtt: {stat/lamp/RESULT: {Dimmer: 50}}}
    within: 200ms
  - {request: "/cm?cmnd=State", expect: {response: {json: {POWER: "ON", Dimmer: 50}}}}

  - matter: {1/Level/MoveToLevel: [51, 0]}
    expect: {homekit: {Lamp/Brightness: 20}, mqtt: {stat/lamp/RESULT: {Dimmer: 20}}}
    within: 200ms
  - {request: "/cm?cmnd=State", expect: {response: {json: {Dimmer: 20}}}}

  - mqtt: {cmnd/lamp/Dimmer: 100}
    expect: {homekit: {Lamp/Brightness: 100}, matter: {1/Level/0: 254}}
    within: 200ms
  - {request: "/cm?cmnd=State", expect: {response: {json: {Dimmer: 100}}}}

  - request: "/?m=1&o=1"
    expect: {homekit: {Lamp/On: false}, matter: {1/OnOff/0: false}, mqtt: {stat/lamp/POWER: "OFF"}}
    within: 200ms
