"""Random expressions, each written both in TinyC and in C++.

TinyC evaluates from left to right. Where the order matters, the C++ form spells it out with statement expressions, so
that it has no unspecified behaviour. Indices, divisors and shift counts are kept in range, so it has none undefined.
"""
import itertools
from dataclasses import dataclass, field

EDGES = [0, 1, 2, 3, 4, 5, 7, 8, 10, 16, 31, 100, 255, 256, 1000, 32767, 65535, 65536, 0x12345678, 0x7FFFFFFF]
DIVISORS = [1, 2, 3, 4, 5, 7, 8, 10, 16, 60, 100, 256, 641, 1000, 65536, 0x40000000, 0x7FFFFFFF, -2, -3, -8, -1000]
FLOATS = ["0.0", "0.1", "0.25", "0.5", "1.0", "1.5", "2.0", "3.14159", "8.0", "100.0", "1e-3", "12345.678", "1e10"]
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
INTEGERS = ["int", "char", "byte", "int16", "uint16"]
# The engine makes one step of each of these.
INT_CHAINS = [("*", "+"), ("<<", "|"), ("<<", "^"), (">>", "&"), (">>", "^"), ("+", "&"), ("^", "&")]
FLOAT_CHAINS = [("*", "+"), ("*", "-"), ("*", "*"), ("-", "*"), ("+", "*")]
# Every array has at least this many elements, and every loop counter stays below it.
LEAST_LENGTH = 4


@dataclass(frozen=True)
class Code:
    tinyc: str
    cpp: str
    has_effects: bool = False


def text(both, has_effects=False):
    return Code(both, both, has_effects)


def fill(pattern, *parts):
    return Code(pattern.format(*(part.tinyc for part in parts)), pattern.format(*(part.cpp for part in parts)),
                any(part.has_effects for part in parts))


@dataclass(frozen=True)
class Variable:
    name: str
    type: str
    sizes: tuple = ()


@dataclass(frozen=True)
class Function:
    name: str
    result: str
    parameters: tuple  # of (type, "" or "&" or "[]" or "[][4]")
    cost: int


@dataclass
class Scope:
    variables: list = field(default_factory=list)
    counters: list = field(default_factory=list)
    rounds: int = 1  # how often one call of the function may run this code

    def inner(self, counter=None):
        if counter is None:
            return Scope(list(self.variables), self.counters, self.rounds)
        return Scope(list(self.variables), [*self.counters, counter], self.rounds * LEAST_LENGTH)


class Expressions:
    def __init__(self, random):
        self.random = random
        self.structs = {}
        self.functions = []
        self.scope = Scope()
        self.allowance = 0  # of statements that the current function may still run
        self.numbers = itertools.count()

    def chance(self, share):
        return self.random.random() < share

    def one_of(self, *choices):
        return self.random.choice(choices)

    def name(self, letter):
        return f"{letter}{next(self.numbers)}"

    def ordered(self, pattern, *parts, references=()):
        """Like `fill`. The parts whose numbers are in `references` are places rather than values."""
        code = fill(pattern, *parts)
        if not code.has_effects or len(parts) < 2:
            return code
        names = [self.name("t") for _ in parts]
        steps = "".join(f"auto{'&' * (number in references)} {name} = {part.cpp}; "
                        for number, (name, part) in enumerate(zip(names, parts)))
        return Code(code.tinyc, f"({{ {steps}{pattern.format(*names)}; }})", True)

    # Places

    def index(self, size, depth):
        counters = self.scope.counters
        if counters and self.chance(0.6):
            first, second = self.random.choice(counters), self.random.choice(counters)
            forms = [(4, first), (4, f"3 - {first}"), (6, f"{first} + 2"), (7, f"{first} + {second}"),
                     (16, f"{first} * 4 + {second}")]
            return text(self.random.choice([form for least, form in forms if least <= size]))
        if depth <= 0 or self.chance(0.4):
            return text(str(self.random.randrange(size)))
        return fill(f"({{}} & 3) + {self.random.randrange(size - 3)}", self.integer(depth - 1))

    def paths(self, variable, types, rank):
        """The ways from a variable to a part of one of these types with `rank` dimensions: fields and array sizes."""
        if variable.type in types and len(variable.sizes) >= rank:
            used = len(variable.sizes) - rank
            yield [variable.name, *variable.sizes[:used]], variable
        for member in self.structs.get(variable.type, []):
            for steps, last in self.paths(member, types, rank):
                yield [variable.name, *variable.sizes, "." + steps[0], *steps[1:]], last

    def place(self, types, depth, rank=0):
        """Returns the code, and the variable or field that it ends in. The globals have one of every kind."""
        variables = self.scope.variables
        found = []
        while not found:
            variable = self.random.choice(variables[-5:] if self.chance(0.5) else variables)
            found = list(self.paths(variable, types, rank))
        steps, last = self.random.choice(found)
        indices = [self.index(step, depth) for step in steps if isinstance(step, int)]
        pattern = "".join("[{}]" if isinstance(step, int) else step for step in steps)
        code = fill(pattern, *indices)
        if code.has_effects and len(indices) > 1:
            code = Code(code.tinyc, f"(*{self.ordered('&' + pattern, *indices).cpp})", True)
        return code, last

    # Values

    def value(self, type, depth):
        if type in self.structs:
            return self.struct(type, depth)
        return self.real(depth) if type == "float" else self.integer(depth)

    def struct(self, type, depth):
        if depth > 0 and self.chance(0.15):
            return fill("({} ? {} : {})", self.condition(depth - 1), *(self.struct(type, depth - 1) for _ in "ab"))
        return (depth > 0 and self.chance(0.5) and self.call([type], depth)) or self.place([type], depth)[0]

    def constant(self):
        number = self.random.choice(EDGES) if self.chance(0.8) else self.random.getrandbits(31)
        return text(self.one_of(*[str(number)] * 4, hex(number), f"(-{number})", f"(-{number} - 1)"))

    def right_operand(self, operator, is_float, depth):
        if is_float and operator == "/":
            if self.chance(0.6):
                return text(self.random.choice(FLOATS[1:]))
            return fill("above_zero({})", self.real(depth))
        if is_float:
            return self.real(depth) if self.chance(0.8) else self.integer(depth)
        if operator in ("/", "%"):
            if self.chance(0.7):
                return text(f"({self.random.choice(DIVISORS)})")
            return fill(self.one_of("(({} & 255) + 1)", "(-2 - ({} & 15))"), self.integer(depth))
        if operator in ("<<", ">>"):
            return text(str(self.random.randrange(32))) if self.chance(0.7) else fill("({} & 31)", self.integer(depth))
        return self.integer(depth)

    def binary(self, operator, left, is_float, depth):
        return self.ordered(f"({{}} {operator} {{}})", left, self.right_operand(operator, is_float, depth))

    def chain(self, type, depth):
        first, then = self.random.choice(FLOAT_CHAINS if type == "float" else INT_CHAINS)
        left, other = self.value(type, depth), self.value(type, depth)
        if self.chance(0.4):
            # The other operand changes what the inner operation reads, which must keep the two apart.
            left = text(self.random.choice([variable.name for variable in self.scope.variables
                                            if variable.type == type and not variable.sizes][-3:]))
            other = text(self.one_of("({}++)", "(--{})", "({} = 5)").format(left.tinyc), True)
        inner = self.binary(first, left, type == "float", depth)
        return self.ordered(f"({{}} {then} {{}})", *self.random.sample([inner, other], 2))

    def truncated(self, depth):
        number = self.real(depth)
        return Code(f"((int){number.tinyc})", f"truncate({number.cpp})", number.has_effects)

    def condition(self, depth):
        if depth <= 0:
            return self.integer(0)
        depth -= 1
        return self.one_of(
            lambda: self.binary(self.one_of(*COMPARISONS), self.integer(depth), False, depth),
            lambda: self.binary(self.one_of(*COMPARISONS), self.integer(depth), False, 0),
            lambda: self.binary(self.one_of(*COMPARISONS), self.real(depth), True, depth),
            lambda: fill(f"({{}} {self.one_of('&&', '||')} {{}})", self.condition(depth), self.condition(depth)),
            lambda: fill("(!{})", self.condition(depth) if self.chance(0.8) else self.real(depth)),
            lambda: fill(f"({{}} {self.one_of('%', '&')} {self.one_of(2, 4, 6)} {self.one_of('==', '!=')} 0)",
                         self.integer(depth)),
            lambda: self.binary("&", self.integer(depth), False, depth),
            lambda: self.integer(depth),
        )()

    def either(self, type, depth):
        """The forms that ints and floats share."""
        return self.one_of(
            lambda: self.chain(type, depth),
            lambda: fill("({} ? {} : {})", self.condition(depth), self.value(type, depth), self.value(type, depth)),
            lambda: self.call(["float"] if type == "float" else ["int", "char"], depth) or self.value(type, depth),
            lambda: self.call([type], depth) or self.field_of_result(type, depth),
            lambda: self.assignment(["float"] if type == "float" else INTEGERS, depth),
            lambda: fill(self.one_of("(-{})", "(+{})"), self.value(type, depth)),
            lambda: fill("({}, {})", self.assignment(INTEGERS, 0), self.value(type, depth)),
        )()

    def field_of_result(self, type, depth):
        struct = self.random.choice(list(self.structs))
        names = [member.name for member in self.structs[struct] if member.type == type and not member.sizes]
        return fill(f"{{}}.{self.random.choice(names)}", self.struct(struct, depth + 1))

    def integer(self, depth):
        if depth <= 0 or self.chance(0.15):
            if self.scope.counters and self.chance(0.2):
                return text(self.random.choice(self.scope.counters))
            return self.constant() if self.chance(0.3) else self.place(INTEGERS, depth)[0]
        depth -= 1
        if self.chance(0.45):
            return self.either("int", depth)
        if self.chance(0.65):
            operator = self.one_of("+", "+", "-", "-", "*", "/", "%", "&", "|", "^", "<<", ">>")
            return self.binary(operator, self.integer(depth), False, depth)
        return self.one_of(
            lambda: self.condition(depth + 1),
            lambda: self.truncated(depth),
            lambda: fill(self.one_of("(~{})", "((char){})", "((bool){})"), self.integer(depth)),
            lambda: self.indirect_call(depth),
        )()

    def real(self, depth):
        if depth <= 0 or self.chance(0.15):
            return text(self.random.choice(FLOATS)) if self.chance(0.3) else self.place(["float"], depth)[0]
        depth -= 1
        if self.chance(0.5):
            return self.either("float", depth)
        if self.chance(0.2):
            return fill("((float){})", self.integer(depth))
        return self.binary(self.one_of("+", "-", "*", "/"), self.real(depth), True, depth)

    # Effects

    def assignment(self, types, depth):
        target, variable = self.place(types, depth)
        is_float = variable.type == "float"
        if variable.type not in self.structs and self.chance(0.2):
            code = fill(self.one_of("({}++)", "({}--)", "(++{})", "(--{})"), target)
            return Code(code.tinyc, code.cpp, True)
        operators = ["+", "-", "*", "/"] + ([] if is_float else ["%", "&", "|", "^", "<<", ">>"])
        operator = "" if variable.type in self.structs or self.chance(0.5) else self.random.choice(operators)
        truncates = variable.type in INTEGERS and operator in ("", "+", "-", "*", "/") and self.chance(0.1)
        if variable.type in self.structs:
            source = self.struct(variable.type, depth)
        else:
            source = self.right_operand(operator, is_float or truncates, depth)
            source = fill("((float){})", source) if truncates else source
        place, old, new = (self.name("t") for _ in range(3))
        result = f"{old} {operator} {new}" if operator else new
        steps = f"auto& {place} = {target.cpp}; auto {old} = {place}; auto {new} = {source.cpp}; "
        return Code(f"({target.tinyc} {operator}= {source.tinyc})",
                    f"({{ {steps}{place} = {'truncate' * truncates}({result}); }})", True)

    def argument(self, type, form, depth):
        if form == "":
            return self.value(type, depth)
        if form == "&":
            return self.place([type], depth)[0]
        array, variable = self.place(INTEGERS if type == "any" else [type], depth, rank=form.count("["))
        spare = variable.sizes[-form.count("[")] - LEAST_LENGTH
        if spare < LEAST_LENGTH or self.chance(0.4):
            return array
        return self.ordered(self.one_of("({} + ({}))", "({} + ({}) + 1 - 1)"), array, self.index(spare + 1, depth))

    def affordable(self, function):
        return function.cost * self.scope.rounds <= self.allowance

    def call(self, results, depth):
        candidates = [function for function in self.functions if function.result in results]
        candidates = list(filter(self.affordable, candidates))
        if not candidates:
            return None
        function = self.random.choice(candidates)
        self.allowance -= function.cost * self.scope.rounds
        arguments = [self.argument(type, form, min(depth, 2)) for type, form in function.parameters]
        references = [number for number, (_, form) in enumerate(function.parameters) if form == "&"]
        pattern = f"{function.name}({', '.join(['{}'] * len(arguments))})"
        code = self.ordered(pattern, *arguments, references=references)
        return Code(code.tinyc, code.cpp, True)

    def indirect_call(self, depth):
        pointer = self.place(["Operation"], depth)[0]
        code = self.ordered("{}({}, {})", pointer, self.integer(depth), self.integer(depth))
        return Code(code.tinyc, code.cpp, True)
