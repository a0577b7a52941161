"""Random programs that end, and print the same in TinyC as in C++. `python3 random_programs.py SEED` shows one."""
import random
import sys

from random_expressions import FLOATS, INTEGERS, LEAST_LENGTH, Code, Expressions, Function, Scope, Variable, fill, text

CPP_PRELUDE = """
extern "C" int printf(const char*, ...);
typedef unsigned char byte;
typedef short int16;
typedef unsigned short uint16;
void print(int value) { printf("%d\\n", value); }
int truncate(float x) { return x != x || x >= 2147483648.0 ? 2147483647 : x < -2147483648.0 ? -2147483647 - 1 : x; }
"""
SHARED_PRELUDE = """
typedef int (*Operation)(int, int);
int calls = 0;
int plus(int a, int b) { return a + b; }
int count(int a, int b) { calls++; return a ^ (b + calls); }
float above_zero(float x) { return x * x + 0.5; }
void show(float x) {
  int exponent = 0;
  if (x != x) { print(-1); return; }
  for (; exponent < 200 && (x >= 16777216.0 || x <= -16777216.0); exponent++) x /= 2;
  for (; exponent > -200 && exponent < 200 && x < 8388608.0 && x > -8388608.0; exponent--) x *= 2;
  print(exponent);
  print(exponent == 200 ? x > 0 : (int)x);
}
"""
NUMBERS = ["int", "int", "int", "float", "float", "char"]
DEEPEST_RECURSION = 2


def lines(parts):
    return fill("{}\n" * len(parts), *parts)


class Program(Expressions):
    def __init__(self, seed):
        super().__init__(random.Random(seed))
        self.result = "void"
        self.exits = []
        self.may_have_statics = False

    # Declarations

    def initialiser(self, variable, depth):
        """With a depth of None it is constant. Otherwise each value is computed, in the order of the list."""
        if variable.sizes:
            item = Variable("", variable.type, variable.sizes[1:])
            count = variable.sizes[0] if self.has_pointer(variable.type) else self.random.randint(1, LEAST_LENGTH)
            parts = [self.initialiser(item, depth and 0) for _ in range(count)]
        elif variable.type in self.structs and (depth is None or self.chance(0.3)):
            parts = [self.initialiser(member, depth and 0) for member in self.structs[variable.type]]
        elif variable.type == "Operation":
            return text(self.one_of("plus", "count"))
        elif depth is None:
            return text(self.random.choice(FLOATS)) if variable.type == "float" else self.constant()
        else:
            return self.value(variable.type, depth)
        return fill("{{" + ", ".join(["{}"] * len(parts)) + "}}", *parts)

    def has_pointer(self, type):
        return type == "Operation" or any(self.has_pointer(member.type) for member in self.structs.get(type, []))

    @staticmethod
    def declarator(variable):
        return f"{variable.type} {variable.name}" + "".join(f"[{size}]" for size in variable.sizes)

    def declare(self, type, sizes=(), depth=None, prefix=""):
        variable = Variable(self.name("v"), type, sizes)
        code = fill(f"{prefix}{self.declarator(variable)} = {{}};", self.initialiser(variable, depth))
        self.scope.variables.append(variable)
        return code

    def declare_local(self):
        if self.may_have_statics and self.chance(0.1):
            return self.declare(self.one_of(*NUMBERS), self.one_of((), (), (4,)), prefix="static ")
        if self.chance(0.8):
            return self.declare(self.one_of(*NUMBERS), depth=2)
        if self.chance(0.4):
            return self.declare(self.one_of(*self.structs), depth=1)
        return self.declare(self.one_of(*INTEGERS, "float"), self.one_of((4,), (8,), (17,), (4, 4)), depth=0)

    def define_struct(self):
        shapes = [("int", ()), ("float", ()), ("char", ()), (self.one_of(*INTEGERS, "float"), (self.one_of(4, 5, 9),))]
        shapes += self.random.sample([("Operation", ()), *((name, ()) for name in self.structs)], 1)
        members = [Variable(self.name("m"), *shape) for shape in self.random.sample(shapes, len(shapes))]
        name = self.name("S")
        self.structs[name] = members
        return text(f"struct {name} {{ {''.join(self.declarator(member) + '; ' for member in members)}}};")

    def declare_globals(self):
        shapes = [(type, ()) for type in [*NUMBERS, "Operation", *self.structs]]
        shapes += [(type, (self.one_of(8, 16, 20),)) for type in [*INTEGERS, "float"]]
        shapes += [(type, (self.one_of(4, 8), 4)) for type in ["int", "float", "char"]]
        shapes += [(type, (4,)) for type in ["Operation", *self.structs]]
        return [self.declare(*shape) for shape in self.random.sample(shapes, len(shapes))]

    # Statements

    def show(self, type, depth):
        return fill("show({});", self.real(depth)) if type == "float" else fill("print({});", self.integer(depth))

    def show_chain(self):
        """On fresh locals, since operands that are globals are seldom fused."""
        type = self.one_of("int", "int", "float")
        declarations = [self.declare(type, depth=0) for _ in range(3)]
        return lines([*declarations, fill("show({});" if type == "float" else "print({});", self.chain(type, 0))])

    def block(self, depth, count=None, counter=None, exits=None):
        outer = self.scope, self.exits
        self.scope, self.exits = self.scope.inner(counter), self.exits if exits is None else exits
        parts = [self.statement(depth) for _ in range(count or self.random.randint(1, 3))]
        if self.chance(0.15 if self.exits or self.result != "void" else 0.02):
            parts.append(self.way_out())
        self.scope, self.exits = outer
        return fill("{{\n{}}}", lines(parts))

    def leave(self):
        return text("return;") if self.result == "void" else fill("return {};", self.value(self.result, 2))

    def way_out(self):
        return text(self.random.choice(self.exits)) if self.exits and self.chance(0.8) else self.leave()

    def loop(self, depth):
        name = self.name("i")
        pattern = self.one_of(
            "for (int N = 0; N < 4; N++) {1}", "for (int N = 3; N >= 0; N--) {1}",
            "for (int N = 0; N != 4; N += 2) {1}", "for (int N = 0; N < limit; ++N) {1}",
            "for (int N = 0; N <= 3 && {0}; N = N + 1) {1}",
            "{{ int N = 4; while (N-- > 0) {1} }}", "{{ int N = 0; do {1} while (++N < 3); }}",
            "{{ int N = -1; while (1) {{ if (++N > 2) break; {1} }} }}", "{{ int N = 1; do {1} while (0); }}")
        outer, self.scope = self.scope, self.scope.inner(name)
        condition = self.condition(1)
        self.scope = outer
        return fill(pattern.replace("N", name), condition, self.block(depth, None, name, ["break;", "continue;"]))

    def switch(self, depth):
        first, step = self.one_of(0, 0, -2, 5), self.one_of(1, 1, 2, 1000)
        labels = [f"case {first + step * number}:" for number in self.random.sample(range(8), self.one_of(1, 3, 6))]
        if self.chance(0.6):
            labels.insert(self.random.randint(0, len(labels)), "default:")
        selector = self.one_of(
            lambda: fill(f"({{}} & 7) * {step} + {first}", self.integer(1)),
            lambda: fill(f"({{}} & 7) * {step} + {first}", self.integer(2)),
            lambda: self.integer(0))()
        sections = [fill(label + " {}" + self.one_of("", " break;", " break;"),
                         self.block(min(depth, 1), 1, exits=[*self.exits, "break;"])) for label in labels]
        return fill("switch ({}) {{\n{}}}", selector, lines(sections))

    def conditional(self, depth):
        code = fill("if ({}) {}", self.condition(3), self.block(depth))
        while self.chance(0.25):
            code = fill("{} else if ({}) {}", code, self.condition(2), self.block(depth))
        return fill("{} else {}", code, self.block(depth)) if self.chance(0.4) else code

    def statement(self, depth):
        self.allowance -= self.scope.rounds
        if depth > 0 and self.chance(0.4):
            return self.one_of(self.loop, self.loop, self.conditional, self.conditional, self.switch)(depth - 1)
        size = self.one_of(1, 1, 2, 2, 3)
        return self.one_of(
            self.declare_local,
            self.show_chain,
            lambda: fill("{};", self.assignment(INTEGERS, size)),
            lambda: fill("{};", self.assignment([*INTEGERS, "float", *self.structs], size)),
            lambda: fill("{};", self.assignment(["float"], size)),
            lambda: fill("{};", self.call(["void", "int", "float"], size) or self.assignment(INTEGERS, size)),
            lambda: self.show(self.one_of(*NUMBERS), size),
            lambda: self.show("int", size),
            lambda: fill("if ({}) {}", self.condition(2), self.way_out()) if self.exits else self.declare_local(),
        )()

    # Functions

    def parameter(self):
        if self.chance(0.55):
            return self.one_of(*NUMBERS), ""
        if self.chance(0.3):
            return self.one_of(*self.structs), self.one_of("", "&", "[]")
        return self.one_of(("int", "&"), ("float", "&"), ("char", "&"), ("int", "[]"), ("float", "[]"), ("any", "[]"),
                           ("any", "[]"), (self.one_of("int", "float", "char"), "[][4]"))

    def head(self, name, parameters):
        """A function that takes any array of integers is a template in C++."""
        declared = []
        for type, form in parameters:
            own = self.name("p")
            sizes = (LEAST_LENGTH,) * form.count("[")
            # Called a byte array, it is passed on only to parameters that take any integers.
            self.scope.variables.append(Variable(own, "byte" if type == "any" else type, sizes))
            plain = f"{type}& {own}" if form == "&" else f"{type} {own}{form}"
            declared.append(Code(f"int {own}[]", f"auto* {own}") if type == "any" else text(plain))
        return fill(f"{self.result} {name}({', '.join(['{}'] * len(declared))})", *declared)

    def define_function(self, name, result, parameters, statements, allowance):
        outer, self.scope = self.scope, self.scope.inner()
        self.result, self.allowance = result, allowance
        self.may_have_statics = ("any", "[]") not in parameters
        head = self.head(name, parameters)
        body = [self.statement(2) for _ in range(statements)] + [self.leave()]
        self.scope = outer
        self.functions.append(Function(name, result, parameters, allowance - self.allowance + 1))
        return fill("{} {{\n{}}}", head, lines(body))

    def define_recursive_function(self):
        name = self.name("f")
        outer, self.scope = self.scope, Scope([*self.scope.variables, Variable("x", "int")], ["n"], 7)
        self.result, self.allowance = "int", 100
        calls = [fill(f"{name}_from(n - 1, {{}})", self.integer(1)) for _ in "ab"]
        both = self.ordered(f"({{}} {self.one_of('+', '-', '^')} {{}})", *(Code(c.tinyc, c.cpp, True) for c in calls))
        code = fill(f"int {name}_from(int n, int x) {{{{\nif (n == 0) return {{}};\n{{}}\nreturn {{}};\n}}}}\n"
                    f"int {name}(int x) {{{{ return {name}_from({DEEPEST_RECURSION}, x); }}}}",
                    self.integer(1), self.statement(0), both)
        self.scope = outer
        self.functions.append(Function(name, "int", (("int", ""),), 110 - self.allowance))
        return code

    def dump(self, variable, path=""):
        path += variable.name
        if variable.sizes:
            counter = self.name("i")
            inner = self.dump(Variable(f"[{counter}]", variable.type, variable.sizes[1:]), path)
            return f"for (int {counter} = 0; {counter} < {variable.sizes[0]}; {counter}++) {{ {inner} }}"
        if variable.type in self.structs:
            return " ".join(self.dump(member, path + ".") for member in self.structs[variable.type])
        return {"float": f"show({path});", "Operation": ""}.get(variable.type, f"print({path});")

    def write(self):
        """The program's entry is `run`."""
        parts = [text(SHARED_PRELUDE + "int limit = 3;"), self.define_struct(), self.define_struct()]
        parts += self.declare_globals()
        for _ in range(self.random.randint(4, 7)):
            parameters = tuple(self.parameter() for _ in range(self.random.randint(0, 3)))
            result = self.one_of(*NUMBERS, "void", *self.structs)
            parts.append(self.define_function(self.name("f"), result, parameters, self.one_of(0, 0, 1, 2, 4), 200))
            if self.chance(0.15):
                parts.append(self.define_recursive_function())
        tops = [self.name("f") for _ in range(3)]
        parts += [self.define_function(name, "void", (), 5, 3000) for name in tops]
        steps = [f"{name}();" for name in tops * 2] + [self.dump(variable) for variable in self.scope.variables]
        return lines([*parts, text("void run() {\n" + "\n".join(steps) + "\n}")])


def generate(seed):
    code = Program(seed).write()
    return Code(code.tinyc + "int main() { run(); return 0; }\n", code.cpp)


if __name__ == "__main__":
    print(generate(int(sys.argv[1])).tinyc)
