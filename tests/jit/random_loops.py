"""Small random programs whose loops run along the ends of arrays that may be one and the same, and often over them.

Through macros, one text is both TinyC and C. `python3 random_loops.py SEED` shows one.
"""
import random
import sys

TINYC_PRELUDE = """
#define ARRAY(type, name) type name[]
#define WHOLE(array) array
#define REST(array, offset) array + offset
#define PASS(name) name
#define READ(name, index) name[index]
#define WRITE(name, index) name[index]
#define AT(array, index) array[index]
#define CELL(grid, row, column) grid[row][column]
#define BY_REFERENCE(name) int& name
#define VARIABLE(name) name
#define REFER(place) place
#define DIV(a, b) ((a) / (b))
#define MOD(a, b) ((a) % (b))
#define FDIV(a, b) ((a) / (b))
#define SHL(a, b) ((a) << (b))
#define SHR(a, b) ((a) >> (b))
#define INT(x) ((int)(x))
"""
C_PRELUDE = """
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
typedef short int16;
static jmp_buf ending;
static int fault(int line) { printf("fault %d\\n", line); longjmp(ending, 1); }
static int inside(int index, int length, int line) { return index >= 0 && index < length ? index : fault(line); }
static int quotient(int a, int b, int line) { return b == 0 ? fault(line) : b == -1 ? -a : a / b; }
static int leftover(int a, int b, int line) { return b == 0 ? fault(line) : b == -1 ? 0 : a % b; }
static float ratio(float a, float b, int line) { return b == 0 ? fault(line) : a / b; }
static int INT(float x) { return !(x < 2147483648.0) ? 2147483647 : x < -2147483648.0 ? -2147483647 - 1 : x; }
static int min(int a, int b) { return a < b ? a : b; }
static int max(int a, int b) { return a > b ? a : b; }
static int magnitude(int a) { return a < 0 ? -a : a; }
#define abs magnitude
#define sqrt sqrtf
#define floor(x) INT(floorf(x))
#define ceil(x) INT(ceilf(x))
#define print(value) printf("%d\\n", value)
#define COUNT(array) ((int)(sizeof(array) / sizeof(array[0])))
#define ARRAY(type, name) type* name, int name##_length
#define WHOLE(array) array, COUNT(array)
#define REST(array, offset) array + offset, (offset >= 0 && offset < COUNT(array) ? COUNT(array) - offset : 0)
#define PASS(name) name, name##_length
#define READ(name, index) ({ unsigned at = index; at < name##_length ? name[at] : 0; })
#define WRITE(name, index) name[inside(index, name##_length, __LINE__)]
#define AT(array, index) array[inside(index, COUNT(array), __LINE__)]
#define CELL(grid, row, column) ((int*)grid)[inside((row) * 8 + (column), 40, __LINE__)]
#define BY_REFERENCE(name) int* name
#define VARIABLE(name) (*name)
#define REFER(place) &place
#define DIV(a, b) quotient(a, b, __LINE__)
#define MOD(a, b) leftover(a, b, __LINE__)
#define FDIV(a, b) ratio(a, b, __LINE__)
#define SHL(a, b) ((a) << ((b) & 31))
#define SHR(a, b) ((a) >> ((b) & 31))
"""
SHARED = """
struct Item { int key; float weight; int parts[8]; };
int ints[16]; char bytes[24]; int16 shorts[9]; float reals[12]; int grid[5][8]; struct Item items[4];
int g0; int g1; float h;
void fill() {
  g0 = g1 = h = 0;
  for (int i = 0; i < 40; i++) {
    bytes[i % 24] = i * 37; ints[i % 16] = i * i - 700; reals[i % 12] = i * 0.75 - 24;
    shorts[i % 9] = grid[i / 8][i % 8] = items[i / 10].parts[i % 8] = items[i % 4].key = items[i % 4].weight = i % 3;
  }
}
void show() {
  int sum = g0 * 3 + g1 + INT(h * 8.0);
  for (int i = 0; i < 40; i++) {
    sum = sum * 31 + ints[i % 16] + bytes[i % 24] + shorts[i % 9] + INT(reals[i % 12] * 8.0) + grid[i / 8][i % 8];
    sum += items[i % 4].key + INT(items[i % 4].weight) + items[i / 10].parts[i % 8];
  }
  print(sum);
}
"""
HEAD = "(ARRAY(int, a), ARRAY(char, b), ARRAY(float, c), int n, int m, BY_REFERENCE(r))"
CONSTANTS = [0, 1, 2, 3, 4, 7, 8, 15, 16, 31, 100, 255, 65537, 1 << 30, 2147483647, -1, -2, -7, -2147483647]


class Program:
    def __init__(self, seed, daring):
        """`daring` is the chance that something which would fault goes unchecked."""
        self.random = random.Random(seed)
        self.daring = daring
        self.counters = []
        self.names = 0
        self.kernels = 0
        self.has_own_array = False

    def one_of(self, *choices):
        choice = self.random.choice(choices)
        return choice() if callable(choice) else choice

    def chance(self, probability):
        return self.random.random() < probability

    def small(self):
        return self.one_of(*self.counters * 3, "n", "m", lambda: str(self.random.randint(0, 7)))

    def near(self):
        """An index that a compiler could reason about."""
        one, other, constant = self.small(), self.small(), self.random.randint(1, 4)
        return self.one_of(one, one, one, f"{one} + {constant}", f"{one} - {constant}", f"{one} + {other}",
                           f"{one} - {other}", f"{one} * {constant} + {other}", f"n - 1 - {one}", f"DIV({one}, 2)",
                           lambda: self.integer(1))

    def index(self, length):
        index = self.near()
        if self.chance(self.daring):
            return self.one_of(index, f"MOD({index}, {length})", f"min({index}, {length})", f"({index}) & {length}")
        return self.one_of(f"({index}) & {3 if length < 8 else 7}", f"MOD(({index}) & 1023, {length})",
                           f"max(min({index}, {length - 1}), 0)", str(self.random.randrange(length)))

    def element(self, index):
        """An int in a fixed array. `index` gives the last index for a length."""
        return self.one_of(
            lambda: f"AT(ints, {index(16)})", lambda: f"AT(bytes, {index(24)})", lambda: f"AT(shorts, {index(9)})",
            lambda: f"grid[{self.random.randrange(5)}][{self.random.randrange(8)}]",
            lambda: f"CELL(grid, {self.index(5)}, {index(8)})", lambda: f"AT(items, {index(4)}).key",
            lambda: f"AT(AT(items, {self.index(4)}).parts, {index(8)})",
            lambda: f"AT({'own' if self.has_own_array else 'ints'}, {index(8)})")

    def divisor(self, depth):
        if self.chance(0.6):
            return self.one_of(*(constant for constant in CONSTANTS if constant))
        return self.integer(depth) if self.chance(self.daring) else f"({self.integer(depth)} | 1)"

    def integer(self, depth):
        if depth == 0 or self.chance(0.2):
            return self.one_of(self.small, "x", "y", "z", "g0", "g1", "VARIABLE(r)",
                               lambda: f"({self.one_of(*CONSTANTS)})")
        one, other = self.integer(depth - 1), self.integer(depth - 1)
        return self.one_of(
            lambda: f"({one} {self.one_of(*'++--*&|^')} {other})", lambda: f"({one} {self.one_of(*'+-*&')} {other})",
            lambda: f"{self.one_of('DIV', 'MOD')}({one}, {self.divisor(depth - 1)})",
            lambda: f"{self.one_of('SHL', 'SHR', 'min', 'max')}({one}, {other})", f"abs({one})",
            lambda: f"READ({self.one_of('a', 'b')}, {self.near()})", lambda: f"READ(a, {self.near()})",
            lambda: self.element(self.index), lambda: f"({self.condition(depth - 1)} ? {one} : {other})",
            lambda: f"({self.condition(depth - 1)})",
            lambda: f"{self.one_of('INT', 'floor', 'ceil')}({self.real(depth - 1)})")

    def real(self, depth):
        if depth == 0:
            return self.one_of("f", "h", "0.5", "3.0", "(-1.25)", "4000000000.0", lambda: f"READ(c, {self.near()})",
                               lambda: f"AT(reals, {self.index(12)})")
        one, other = self.real(depth - 1), self.real(depth - 1)
        return self.one_of(lambda: f"({one} {self.one_of(*'+-*')} {other})", f"(-{one})", f"sqrt({one})",
                           f"FDIV({one}, {other if self.chance(self.daring) else self.one_of('4.0', '3.0')})",
                           lambda: f"((float){self.integer(depth - 1)})",
                           lambda: f"AT(items, {self.index(4)}).weight")

    def condition(self, depth):
        relation = self.one_of("<", "<=", ">", ">=", "==", "!=")
        return self.one_of(
            lambda: f"({self.near()}) {relation} {self.small()}",
            lambda: f"{self.integer(depth)} {relation} {self.integer(0)}",
            lambda: f"{self.real(depth)} {relation} {self.real(0)}", lambda: f"({self.integer(depth)} & 1) != 0",
            lambda: f"({self.condition(0)} {self.one_of('&&', '||')} {self.condition(0)})")

    def checked_store(self):
        """The program checks the index itself, and now and then is off by one."""
        variable, lengths = self.one_of("x", "y", self.small), []
        place = self.element(lambda length: lengths.append(length) or variable)
        low, high = -self.chance(self.daring), (lengths or [8])[0] + self.chance(self.daring)
        return f"if ({variable} >= {low} && {variable} < {high}) {place} = {self.integer(1)};"

    def loop(self, depth):
        self.names += 1
        name = f"i{self.names}"
        end = self.one_of("n", "n", "m", "3", "8", "17", "20", *self.counters)
        start = self.one_of("0", "0", "0", "1", "-1", "m", *self.counters)
        self.counters.append(name)
        body = self.block(depth - 1)
        if end == "n" and start == "0" and self.daring > 0 and self.chance(0.5):
            body = f"WRITE(a, {name}) = {self.integer(1)};\n{body}"
        self.counters.pop()
        return self.one_of(
            "for (int N = S; N < E; N++) {", "for (int N = S; N < E; N++) {", "for (int N = S; N <= E; N++) {",
            "for (int N = E - 1; N >= S; N--) {", "for (int N = S; N < E; N += 3) {",
            "for (int N = S; N < E && x != 3; N++) {", "for (int N = S; ; N++) { if (N >= E) break;",
        ).replace("N", name).replace("S", start).replace("E", end) + f"\n{body}\n}}"

    def call(self):
        if self.kernels == 0 or len(self.counters) > 1:
            return "print(x);" if not self.counters and self.daring > 0 else "z++;"
        array = self.one_of("PASS(a)", "WHOLE(ints)", "WHOLE(own)" if self.has_own_array else "PASS(a)")
        return (f"y = k{self.random.randrange(self.kernels)}$({array}, PASS(b), PASS(c), {self.small()} & 7, m, "
                f"REFER({self.one_of('g1', 'z', 'VARIABLE(r)')}));")

    def statement(self, depth):
        if depth > 0 and self.chance(0.55):
            return self.one_of(
                lambda: self.loop(depth), lambda: self.loop(depth), lambda: self.loop(depth),
                lambda: f"if ({self.condition(1)}) {{\n{self.block(depth - 1)}\n}} else {{\n{self.block(0)}\n}}",
                lambda: f"switch ({self.near()}) {{\n" + "".join(
                    f"case {label}: {self.statement(0)} {self.one_of('', 'break;')}\n"
                    for label in range(self.one_of(-1, 1), self.one_of(3, 7))) + "}")
        variable = self.one_of("x", "y", "z", "g0", "g1", "VARIABLE(r)")
        return self.one_of(
            lambda: f"{variable} {self.one_of('=', '+=', '^=')} {self.integer(2)};", lambda: f"x += {self.integer(1)};",
            lambda: f"if ({self.condition(1)}) {variable} = {self.integer(1)};",
            lambda: f"{self.element(self.index)} = {self.integer(2)};", self.checked_store,
            lambda: f"WRITE({self.one_of('a', 'b')}, {self.index(8)}) = {self.integer(1)};",
            lambda: f"{self.one_of('f', 'h', f'WRITE(c, {self.index(8)})')} = {self.real(2)};",
            lambda: f"AT(items, {self.index(4)}) = AT(items, {self.index(4)});", self.call,
            lambda: f"if ({self.condition(0)}) " + (self.one_of("break;", "continue;", "return y;") if self.counters
                                                    else "z--;"))

    def block(self, depth):
        return "\n".join(self.statement(depth) for _ in range(self.random.randint(1, 3)))

    def kernel(self):
        self.has_own_array = self.chance(0.4)
        body = f"{self.loop(3)}\n{self.block(1)}"
        self.kernels += 1
        return (f"int k{self.kernels - 1}${HEAD} {{\nint x = {self.one_of(0, 'n', 'g0')}; int y = 1; int z = m; "
                f"float f = 1.5; {'int own[8] = {5};' if self.has_own_array else ''}\n{body}\n"
                "return x + y * 7 + z * 49 + INT(f);\n}\n")

    def launch(self):
        array, length = self.one_of(("WHOLE(ints)", 16), ("REST(ints, 5)", 11), ("WHOLE(grid[2])", 8),
                                    ("WHOLE(items[1].parts)", 8))
        length += self.one_of(0, 0, 0, -5, -20, self.chance(4 * self.daring))
        return (f"k{self.random.randrange(self.kernels)}$({array}, REST(bytes, {self.one_of(0, 9)}), WHOLE(reals), "
                f"{length}, {self.random.randint(-1, 6)}, REFER({self.one_of('g0', 'ints[6]', 'grid[2][1]')}))")

    def kernels_text(self):
        return "".join(self.kernel() for _ in range(self.random.randint(1, 3)))


def numbered(texts):
    """A dollar sign in a text is where its number goes, so that many can share a file."""
    return [text.replace("$", f"_{number}") for number, text in enumerate(texts)]


def as_tinyc(texts):
    """It needs TINYC_PRELUDE and SHARED in a file `prelude.h`, so that the first text's lines are numbered as in C."""
    runs = "".join(f'run_{number}(); printString("end\\n");\n' for number in range(len(texts)))
    return '#include "prelude.h"\n' + "".join(numbered(texts)) + f"int main() {{\n{runs}return 0;\n}}\n"


def as_c(texts):
    runs = "".join(f'if (!setjmp(ending)) run_{number}(); puts("end");\n' for number in range(len(texts)))
    return C_PRELUDE + SHARED + "".join(f"#line 2\n{text}" for text in numbered(texts)) + f"int main() {{\n{runs}}}\n"


def generate(seed):
    program = Program(seed, daring=[0.001, 0.01, 0.05][seed % 3])
    kernels = program.kernels_text()
    launches = "".join(f"print({program.launch()});\n" for _ in range(3))
    return f"{kernels}void run$() {{\nfill();\n{launches}show();\n}}\n"


def generate_rivals(seed):
    """Two tasks that work on the same globals, so that what they print shows where each was preempted."""
    program = Program(seed, daring=0)
    text = program.kernels_text()
    for name in "first", "second":
        text += (f"void {name}() {{ while (turns < 6) {{ for (int round = 0; round < 500 && "
                 f"turn == {int(name == 'first')}; round++) total += {program.launch()};\n"
                 f"if (turn != {int(name == 'first')}) {{ turn = !turn; print(total); show(); "
                 "turns++; } } }\n")
    return f'int turn; int turns; int total;\n{text}void run$() {{ fill(); spawnTask("first"); second(); }}\n'


if __name__ == "__main__":
    print(as_tinyc([generate(int(sys.argv[1]))]))
