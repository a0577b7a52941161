// `=>`, `->` and `+>`. Some commands concern the script itself, and so are not left to the device.
#include "compiler/scripter/reader.hpp"
#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

bool mentions(const Expression& line, std::string_view word) {
  return std::ranges::any_of(line.operands, [&](const Expression& piece) {
    return piece.is(Expression::Kind::text) && upper_case(piece.text).find(word) != std::string::npos;
  });
}

Code send_mail(Context& context, const Expression& line) {
  std::vector<Code> steps;
  Value parameters = expand(context, line);
  parameters.code = context.keep(parameters.code, steps);
  if (context.program.routines.contains(">m"))
    steps.push_back(
        context.builder.when(call(context, "scripter.lacks_body", {parameters}).code, run_section(context, ">m")));
  return context.after(steps, perform(context, "mailSend", {parameters}));
}

Code unsubscribe(Context& context, const Expression& line) {
  ir::Builder& builder = context.builder;
  std::vector<Code> steps;
  Value name = expand(context, line);
  name.code = context.keep(name.code, steps);
  const Value topic{Type::text, context.take_memory(longest_member + 1), longest_member};
  const ir::Label end = builder.add_labels();
  const Code stop =
      builder.when(builder.negation(call(context, "scripter.unsubscribe", {name, topic}).code), builder.jump(end));
  const Code round = builder.sequence({stop, perform(context, "mqttUnsubscribe", {topic})});
  return context.after(steps, builder.block(end, builder.repeat(round, builder.integer(1))));
}

}  // namespace

Code translate_command(Context& context, const Statement& command) {
  Expression line = command.values[0];
  const bool starts_with_text = !line.operands.empty() && line.operands[0].is(Expression::Kind::text);
  const std::string start = starts_with_text ? line.operands[0].text : "";
  const std::string word = upper_case({start.begin(), std::ranges::find_if_not(start, is_name_part)});
  if (word == "SENDMAIL" || word == "SUBSCRIBE" || word == "UNSUBSCRIBE") {
    line.operands[0].text.erase(0, start.find_first_not_of(" \t", word.size()));
    if (word == "SENDMAIL") return send_mail(context, line);
    if (word == "UNSUBSCRIBE") return unsubscribe(context, line);
    return perform(context, "mqttSubscribe",
                   {call(context, "scripter.subscribe", {expand(context, line)}, longest_member)});
  }
  const Value has_reply = call(
      context, "scripter.command",
      {expand(context, line), context.integer(command.word[0]), context.integer(mentions(line, "SCRIPT") ? 1 : 0)});
  if (command.word[0] != static_cast<char>(CommandKind::heard)) return context.builder.discard(has_reply.code);
  return context.builder.when(has_reply.code, context.builder.sequence({run_section(context, ">E"),
                                                                        perform(context, "scripter.forget_reply")}));
}

}  // namespace mote::scripter
