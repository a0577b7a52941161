# Every language and every pack that is installed. A pack costs nothing until a program uses it.
name: full
languages: all
packs: all
