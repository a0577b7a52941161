name: lacking-pack
extends: slim
languages: [tinyc]
