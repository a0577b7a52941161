"""No source may crash or hang the compiler: what is large works, and what is beyond a limit gets a clear refusal.

The sizes are such that work which grows with their square would run into the time limit of `running`.
"""
from running import ProgramTest

DEEP = 20_000
MANY = 50_000


def repeat(pattern, count, separator="\n"):
    """`{0}` is a number from 0, and `{1}` the next."""
    return separator.join(pattern.format(number, number + 1) for number in range(count))


def in_main(body, before=""):
    return f"{before}\nint x = 1; int list[2]; int same(int v) {{ return v; }}\nint main() {{\n{body}\nreturn 0;\n}}\n"


def nested_expressions(depth):
    """Each gives 1 if `depth` is even."""
    for opening, closing in [("(", ")"), ("same(", ")"), ("- ", ""), ("!", ""), ("(int)", ""), ("x = ", ""),
                             ("x ? ", " : 0"), ("!x ? 0 : ", ""), ("x + list[", " - 1]"), ("SAME(", ")")]:
        yield opening, in_main(f"print({opening * depth}x{closing * depth});", "#define SAME(X) X")


def nested_statements(depth):
    for opening, closing in [("{", "}"), ("if (x) ", ""), ("for (int i = 0; i < 1; i++) ", ""),
                             ("do ", " while (0);"), ("switch (x) { case 1: ", "}")]:
        yield opening, in_main(f"{opening * depth}print(1);{closing * depth}")


class LimitTest(ProgramTest):
    def assert_prints(self, source, *wanted):
        self.assertEqual(self.run_program(source), [str(line) for line in wanted])

    def assert_refused(self, source, message):
        self.run_program(source, status=65)
        self.assertRegex(self.log, rf"\w+\.tc:\d+:\d+: error: .*({message})")
        self.assertLess(len(self.log), 100_000)


class NestingTest(LimitTest):
    def test_nesting_within_the_limit_works(self):
        for name, source in [*nested_expressions(250), *nested_statements(250)]:
            with self.subTest(name):
                self.assert_prints(source, 1)

    def test_deeper_code_is_refused(self):
        for name, source in [*nested_expressions(DEEP), *nested_statements(DEEP)]:
            with self.subTest(name):
                self.assert_refused(source, "nest more than 256 deep|expand to more than")

    def test_deeper_declarations_are_refused(self):
        for source in ["int v = " + "{" * DEEP, "struct {" * DEEP, "void f(" + "void (*g)(" * DEEP, "#if " + "(" * DEEP,
                       "int v = " + "sizeof " * DEEP, "int v = " + "(enum { E = " * DEEP]:
            with self.subTest(source[:20]):
                self.assert_refused(source + "\n#endif" * source.startswith("#"), "nest more than 256 deep")

    def test_chains_of_operators(self):
        for operator, result in [("+", 900), ("&&", 1), ("||", 1)]:
            with self.subTest(operator):
                self.assert_prints(in_main(f"print({operator.join('x' * 900)});"), result)
                self.assert_refused(in_main(f"print({operator.join('x' * MANY)});"), "nest more than 1000 deep")
        self.assert_prints(in_main("print(strlen(" + "+".join(['"a"'] * 900) + "));"), 900)
        for suffix in ["[0]", "()", ".a", "++"]:
            with self.subTest(suffix):
                self.assert_refused(in_main(f"x{suffix * MANY};"), "nest more than 1000 deep")

    def test_the_deepest_expression_in_the_deepest_block(self):
        self.assert_prints(in_main("while (x) " * 250 + f"print(x = {'-'.join('x' * 990)} + 988);"), 0)

    def test_too_many_pending_values(self):
        wide = f"int wide({repeat('int p{0}', 200, ', ')}) {{ return p199; }}"
        self.assert_refused(in_main(f"wide({'x, ' * 199}" * 6 + "x" + ")" * 6 + ";", wide), "values pending; split it")

    def test_chains_of_definitions(self):
        for link in ["#define N{0} (N{1} + 1)", "enum {{ N{0} = N{1} + 1 }};", "char N{0}[sizeof(N{1})];"]:
            with self.subTest(link):
                self.assert_refused(in_main("print(N0);", repeat(link, DEEP)), "nest more than 1000 deep")
        self.assert_refused(repeat("#define N{0} N{1}", DEEP) + "\n#if N0\n#endif", "nest more than 1000 deep")
        self.assert_prints(in_main(f"T{DEEP} v = 3; print(v);", "typedef int T0;" + repeat("typedef T{0} T{1};", DEEP)),
                           3)
        self.assert_refused("struct S0 { int v; };" + repeat("struct S{1} {{ S{0} v; }};", DEEP), "structs 30 deep")

    def test_conditionals_nest_freely(self):
        self.assert_prints(in_main("#if 1\n" * MANY + "print(1);\n" + "#endif\n" * MANY), 1)


class MacroTest(LimitTest):
    def test_doubling_macros(self):
        for first, link, use, message in [
            ("#define M0(X) X", "#define M{1}(X) M{0}(X) M{0}(X)", "M60(x++;)", "macros expand to more than"),
            ("#define M0(X) X X", "#define M{1}(X) M{0}(M{0}(X))", "M60(x++;)", "macros expand to more than"),
            ("#define M0(X) X", "#define M{1}(X) M{0}(X##X)", "M60(x);", "macros expand to more than|a name has"),
            ("#define M0 x", "#define M{1} (M{0} + M{0})", "print(M60);", "the program grows beyond"),
            ("#define M0 1", "#define M{1} (M{0} + M{0})", "#if M60\n#endif", "conditions expand to more than"),
            (f'#define M0 "{"a" * 1_000_000}"', "#define M{1} M{0} M{0}", "print(M60);", "macros expand to more than"),
            (f"#define M0 {'0' * 1_000_000}", "#define M{1} (M{0} + M{0})", "#if M60\n#endif", "conditions expand"),
        ]:
            with self.subTest(link, first=first[:20], use=use):
                self.assert_refused(in_main(use, f"{first}\n{repeat(link, 60)}"), message)

    def test_macros_that_name_themselves(self):
        self.assert_refused(in_main("print(A);", "#define A B\n#define B A"), "unknown name 'A'")
        self.assert_prints(in_main("print(same(1));").replace("int main", "#define same(X) same(X + 1)\nint main"), 2)

    def test_one_error_in_many_expansions(self):
        macros = "#define M0 x = ;\n" + repeat("#define M{1} M{0} M{0}", 14)
        self.assert_refused(in_main("M14", macros), "expected a value")

    def test_includes_in_a_cycle_are_pasted_once(self):
        self.write("one.inc", '#include "two.inc"\n#include "program.tc"\nint one() { return 1; }')
        self.write("two.inc", '#include "./one.inc"\nint two() { return 2; }')
        self.assert_prints(in_main("print(one() + two());", '#include "one.inc"\n' * 1000), 3)

    def test_includes_that_nest_too_deep(self):
        for number in range(300):
            self.write(f"part{number}.tc", f'#include "part{number + 1}.tc"')
        self.assert_refused('#include "part0.tc"', "includes nest more than 256 deep")


class SizeTest(LimitTest):
    def test_variables_beyond_the_format(self):
        for source in ["int v[2147483647];", "char v[65536][65536];", "struct S { int v[50000000]; int w[50000000]; };",
                       "struct S { int v[1000000]; }; S v[1000000];"]:
            with self.subTest(source):
                self.assert_refused(in_main("", source), "the most for one variable is")
        self.assert_refused(in_main(repeat("char v{0}[200000000]; v{0}[x] = 1;", 30)), "'main' has too many locals")

    def test_variables_beyond_the_slot(self):
        self.run_program(in_main("", repeat("char v{0}[200000000];", 30)), status=65)
        self.assert_logged("raise limits.memory")
        self.run_program(in_main("char v[200000000]; v[x] = 1;"), status=70)
        self.assert_logged("limits.stack")

    def test_a_large_array_works(self):
        self.assert_prints(in_main("v[9999999] = 3; print(v[9999999] + v[0]);", "int v[10000000] = {4};"), 7)
        self.assert_prints(in_main(f"print(v[{MANY - 1}]);", f"int v[] = {{{repeat('{1}', MANY, ',')}}};"), MANY)

    def test_structs_that_double(self):
        doubling = "struct S0 { char v; };" + repeat("struct S{1} {{ S{0} a; S{0} b; }};", 25)
        self.assert_refused(in_main("", doubling), "at most 10000 fields")

    def test_many_variables_of_a_wide_struct(self):
        wide = f"struct S {{ {repeat('int ' + 'f' * 200 + '{0};', 10_000)} }};"
        self.assert_refused(in_main("", wide + repeat("S v{0};", 500)), "the program grows beyond")

    def test_many_parameters(self):
        self.assert_refused(f"void f({repeat('int p{0}', 300, ',')}) {{}}", "at most 254 parameters")
        self.assert_refused(f"#define F({repeat('p{0}', 300, ',')})", "at most 256 parameters")
        self.assert_refused(in_main(f'addLog("{"%d" * 300}"{", x" * 300});'), "at most 255 arguments")

    def test_long_names_and_lines(self):
        self.assert_prints(in_main(f"int {'n' * 255} = 2; print({'n' * 255});"), 2)
        self.assert_refused(in_main(f"int {'n' * 1_000_000};"), "a name has at most 255 characters")
        self.assert_refused(in_main(f"x = 1{'z' * 1_000_000};"), "no valid number")
        self.assert_prints(in_main(f'print(strlen("{"a" * 1_000_000}")); /*{"*" * 1_000_000}*/'), 1_000_000)
        self.assert_refused(in_main(" " * 1_000_000 + repeat("unknown{0};", 100, " ")), "unknown name")
        self.assert_logged("stopped after 50 errors")

    def test_many_specialisations(self):
        def program(count):
            """Turning the arguments round, and changing one, reaches every combination of three element types."""
            names = [f"p{number}" for number in range(count)]
            calls = "".join(f"f({', '.join([*names[1:], array])});" for array in ["list", "bytes", "words"])
            return in_main(f"f({', '.join(['list'] * count)}); print(1);",
                           f"char bytes[1]; int16 words[1]; void f({', '.join(f'int {name}[]' for name in names)}) "
                           f"{{ if (!x) {{ {calls} }} }}")

        self.assert_prints(program(5), 1)
        self.assert_refused(program(30), "the program grows beyond")


class LengthTest(LimitTest):
    def test_long_functions(self):
        for name, body in {
            "statements": repeat("x = {1};", MANY),
            "locals": repeat("int v{0} = {1};", MANY) + f"x = v{MANY - 1};",
            "commas": repeat("x = {1}", MANY, ",") + ";",
            "loops": "x = 0;" + repeat("for (int i = 0; i < 1; i++) x = same(x) + 1;", MANY),
            "else-ifs": f"x = {MANY - 1};" + repeat("if (x == {0}) x = {1};", MANY, " else "),
            "cases": f"switch ({MANY} - x) {{ {repeat('case {0}: x = {1}; break;', MANY)} }}",
            "sparse cases": f"switch ({MANY}00 - x * 100) {{ {repeat('case {0}00: x = {1}; break;', MANY)} }}",
            "variable cases": f"switch ({MANY}) {{ {repeat('case x + {0}: x = {1}; break;', MANY)} }}",
        }.items():
            with self.subTest(name):
                self.assert_prints(in_main(body + "print(x);"), MANY)

    def test_many_definitions(self):
        last = MANY - 1
        for before, value in [
            (repeat("int v{0} = {1};", MANY), f"v{last}"),
            (repeat("int f{0}() {{ return {1}; }}", MANY), f"f{last}()"),
            (repeat("#define N{0} {1}", MANY), f"N{last}"),
            (repeat("#define N {1}", MANY), "N"),
            (f"enum {{ NONE, {repeat('E{0}', MANY, ',')} }};", f"E{last}"),
            (repeat("struct S{0} {{ char v[{1}]; }};", MANY), f"sizeof(S{last})"),
            (repeat('int f{0}() {{ return atoi("{1}"); }}', MANY) +
             f"int (*table[])() = {{{repeat('f{0}', MANY, ',')}}};", f"table[{last}]()"),
        ]:
            with self.subTest(before[:30]):
                self.assert_prints(in_main(f"print({value});", before), MANY)

    def test_a_fault_below_many_functions(self):
        self.run_program(in_main("f0();", repeat("void f{0}() {{ f{1}(); }}", MANY) + f"void f{MANY}() {{ f0(); }}"),
                         status=70)
        self.assert_logged("limits.call_depth")
