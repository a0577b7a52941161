name: Only motion makes a picture, and the camera may be unplugged meanwhile
given: {camera: still}
steps:
  - {never: {log: saved}, for: 20s}
  - {at: 20s, camera: moving, expect: {log: saved /motion00.jpg}, within: 2s}
  - {camera: unplugged, expect: {log: it has been unplugged}, within: 2s}
  - {never: {log: saved}, for: 20s}
  - {after: 20s, camera: moving, expect: {log: saved /motion01.jpg}, within: 2s}
  - {camera: still}
  - {restart: true, expect: {variable: {count: 2}}}
