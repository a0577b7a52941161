#include "reading/output.hpp"

#include <algorithm>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/html.hpp"

namespace mote::sml {

Output::Node& Output::Node::child(const std::string& key) {
  value.reset();
  const auto known = std::ranges::find(children, key, &Node::name);
  return known != children.end() ? *known : children.emplace_back(Node{key});
}

Output::Output(const Descriptor& descriptor, const Values& values) : descriptor_(descriptor), values_(values) {
  for (std::size_t index = 0; index < values.size(); ++index) {
    const Metric& metric = descriptor.metrics[index];
    const std::string& prefix = descriptor.meters[metric.meter].prefix;
    if (prefix == "*" || !metric.has_name() || std::holds_alternative<std::monostate>(metric.source)) continue;
    // Voltage#L1 is a member of Voltage, from which Home Assistant takes the unit.
    const std::size_t mark = metric.name.find('#');
    const bool is_nested = mark > 0 && mark < metric.name.size() - 1;
    Node& outer = root_.child(prefix).child(is_nested ? metric.name.substr(0, mark) : metric.name);
    Node& node = is_nested ? outer.child(metric.name.substr(mark + 1)) : outer;
    node = {node.name, index};
  }
}

std::string Output::text_of(std::size_t index) const {
  const Metric& metric = descriptor_.metrics[index];
  return metric.text_mark ? values_[index].text : number_text(values_[index].number, metric.decimals);
}

std::string Output::members_of(const Node& node, bool names_only, std::optional<std::size_t> only) const {
  JsonObject object;
  for (const Node& child : node.children) {
    if (!child.value) {
      if (const std::string inner = members_of(child, names_only, only); !inner.empty())
        object.add(child.name, '{' + inner + '}');
    } else if ((names_only || values_[*child.value].is_current()) && (!only || only == child.value)) {
      const std::string text = text_of(*child.value);
      object.add(child.name, descriptor_.metrics[*child.value].text_mark ? json_text(text) : text);
    }
  }
  return object.members();
}

std::string Output::members_with(std::size_t index) const { return members_of(root_, false, index); }

std::string Output::rows() const {
  std::string html;
  for (std::size_t index = 0;; ++index) {
    for (auto [heading, end] = descriptor_.headings.equal_range(index); heading != end; ++heading)
      html += concat("<tr><td colspan=2>", heading->second, "{e}");
    if (index == values_.size()) return html;
    const Metric& metric = descriptor_.metrics[index];
    const std::string& prefix = descriptor_.meters[metric.meter].prefix;
    if (metric.label == "*") continue;
    html += concat("{s}", prefix.starts_with('*') ? "" : prefix, " ", metric.label, "{m}",
                   values_[index].is_current() ? html_text(text_of(index)) : "-", " ", metric.unit, "{e}");
  }
}

}  // namespace mote::sml
