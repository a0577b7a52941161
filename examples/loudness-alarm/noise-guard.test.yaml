name: A bang is forgiven, and lasting noise gets one beep and one request
given:
  microphone: {level: 500}
steps:
  - {never: {speaker: playing, pin: {17: high}}, for: 20s}
  - {at: 10s, microphone: {level: 20000}}
  - {after: 1s, microphone: silence}

  - {at: 20s, microphone: {level: 6000, pitch: 300}, expect: {pin: {17: high}}, within: 4s}
  - {expect: {speaker: {pitch: 795..805, level: 8000..9000}}, within: 100ms}
  - {expect: {said: too loud}, within: 500ms}
  - {after: 3s, never: {speaker: playing}, for: 1m}

  - {after: 30s, microphone: unplugged}
  - {after: 5s, microphone: {level: 500}, expect: {pin: {17: low}, variable: {alarms: 1}}, within: 3s}
