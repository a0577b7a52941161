# What `./dev threads` builds: the packs that start threads, and those that their tests use.
engine: interpreter
languages: [tinyc]
packs: [audio, camera, device, display, gpio, homekit, net, web, crypto, fs, std]
