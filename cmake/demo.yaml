# What `./dev demo` builds: the least that serves examples/dashboard.
extends: slim
languages: [tinyc]
packs: [sml, web]
