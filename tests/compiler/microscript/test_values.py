"""Random scripts against a model of the numbers, since the compiler chooses each variable's form by its types."""
import math
import operator
import random
import struct
from decimal import ROUND_HALF_UP, Decimal

from running import ProgramTest

NAMES = "abcdef"
PRELUDE = "func Same(x) { return x; } func Swap(x, &y) { t = y; y = x; return t; }\n"


class Overflow(Exception):
    pass


def fitted(number):
    if isinstance(number, int):
        return (number + 2 ** 31) % 2 ** 32 - 2 ** 31
    if abs(number) > 1e9:
        raise Overflow
    return struct.unpack("f", struct.pack("f", number))[0]


def rounded(number):
    return int(Decimal(number).quantize(1, ROUND_HALF_UP))


def shown(number):
    return f"{(Decimal(number).quantize(Decimal('0.0001')) + 0).normalize():f}"


def on_numbers(operation):
    def apply(left, right):
        if isinstance(left, float) or isinstance(right, float):
            left, right = fitted(float(left)), fitted(float(right))
        return fitted(operation(left, right))
    return apply


def on_bits(operation):
    return lambda left, right: fitted(operation(rounded(left), rounded(right)))


BINARY = {
    "+": on_numbers(operator.add), "-": on_numbers(operator.sub), "*": on_numbers(operator.mul),
    "/": on_numbers(lambda x, y: type(x)(x / y if y else 0)),
    "%": on_numbers(lambda x, y: type(x)(math.fmod(x, y) if y else 0)),
    "<": on_numbers(lambda x, y: int(x < y)), "==": on_numbers(lambda x, y: int(x == y)),
    "^": on_bits(operator.xor), ">>": on_bits(lambda x, y: x >> y % 32), "xor": lambda x, y: int(bool(x) != bool(y)),
}
UNARY = {"-": lambda x: fitted(-x), "!": lambda x: int(not x), "abs": lambda x: fitted(abs(x)), "round": rounded,
         "floor": math.floor, "toint": int, "tofloat": lambda x: fitted(float(x)), "Same": lambda x: x}


def expression(dice, depth):
    """Its text, and a function that evaluates it with the variables."""
    kind, name = dice.randrange(9) if depth > 0 else dice.randrange(2), dice.choice(NAMES)
    if kind == 0:
        number = dice.choice([0, 1, 2, 7, 100, 16777217, 0.0, 0.5, 2.5, 7.0])
        return str(number), lambda _: number
    if kind == 1:
        return name, lambda variables: variables[name]
    (a, first), (b, second), (c, third) = (expression(dice, depth - 1) for _ in range(3))
    if kind == 2:
        sign = dice.choice(list(UNARY))
        return f"{sign}({a})", lambda v: UNARY[sign](first(v))
    if kind == 3:
        return f"({a} ? {b} : {c})", lambda v: second(v) if first(v) else third(v)
    if kind == 4:
        return f"({a} and {b} or {c})", lambda v: int(bool(first(v) and second(v) or third(v)))
    if kind == 5:
        def swap(variables):
            new = first(variables)
            old, variables[name] = variables[name], new
            return old
        return f"Swap({a}, {name})", swap
    sign = dice.choice(list(BINARY))
    return f"({a} {sign} {b})", lambda v: BINARY[sign](first(v), second(v))


def script(dice):
    """Its text, and what it prints. Few assignments leave some variables with one type."""
    variables = {name: dice.choice([3, 1.5]) for name in NAMES}
    source = PRELUDE + "".join(f"{name} = {value};" for name, value in variables.items())
    source += "for (i = 0; i < 3; i = i + 1) {\n"
    steps = [(dice.choice(NAMES), *expression(dice, 3)) for _ in range(dice.randrange(1, 7))]
    source += "".join(f'{name} = {text}; logn({name}, " ", ({name} * 0 + 7) / 2);\n' for name, text, _ in steps) + "}"
    lines = []
    for name, _, evaluate in steps * 3:
        value = variables[name] = evaluate(variables)
        lines.append(f"{shown(value)} {3.5 if isinstance(value, float) else 3}")
    return source, lines


class ValueTest(ProgramTest):
    def test_random_scripts_print_what_the_model_does(self):
        checked = 0
        for seed in range(300):
            try:
                source, lines = script(random.Random(seed))
            except Overflow:
                continue
            self.assertEqual(self.mote("run", self.write("p.ems", source)), lines, source)
            checked += 1
        self.assertGreater(checked, 200)
