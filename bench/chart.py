"""A bar chart of the engines' times, as SVG."""

NAMES = {"native": "C, gcc -O2", "mote": "mote, JIT", "interpreter": "mote, interpreter", "luajit": "LuaJIT",
         "luajit-joff": "LuaJIT, interpreter", "lua": "Lua 5.4"}
WIDTH, LABELS, LONGEST, ROW, TOP = 640, 150, 430, 28, 40


def draw(ratios: dict[str, float]) -> str:
    """`ratios` are times as multiples of C's."""
    height = TOP + ROW * len(ratios) + 8
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" '
             'font-family="sans-serif" font-size="14" fill="#222">',
             f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>',
             f'<text x="{LABELS}" y="24" font-weight="bold">Time as a multiple of C\'s; less is better</text>']
    for row, (engine, ratio) in enumerate(sorted(ratios.items(), key=lambda item: item[1])):
        top, length = TOP + row * ROW, round(LONGEST * ratio / max(ratios.values()))
        colour = "#1668b8" if NAMES[engine].startswith("mote") else "#a9b0b8"
        parts += [f'<text x="{LABELS - 8}" y="{top + 15}" text-anchor="end">{NAMES[engine]}</text>',
                  f'<rect x="{LABELS}" y="{top}" width="{length}" height="20" fill="{colour}"/>',
                  f'<text x="{LABELS + length + 6}" y="{top + 15}">{ratio:.1f}</text>']
    return "\n".join([*parts, "</svg>\n"])
