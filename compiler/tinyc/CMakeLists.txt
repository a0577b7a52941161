mote_add_language(tinyc tc
  lexer.cpp literals.cpp macros.cpp conditions.cpp preprocessor.cpp
  syntax.cpp parser.cpp parse_types.cpp parse_declarations.cpp parse_statements.cpp parse_expressions.cpp
  types.cpp declarators.cpp context.cpp values.cpp names.cpp expressions.cpp operators.cpp assignments.cpp texts.cpp
  calls.cpp builtin_calls.cpp initialisers.cpp locals.cpp statements.cpp functions.cpp globals.cpp callbacks.cpp
  demands.cpp queries.cpp language.cpp)
