# What `./dev cross` builds.
languages: [tinyc]
packs: [std, fs, device, gpio]
