// The labels of common quantities, in the manifest's language.
#include "builtins/builtins.hpp"

namespace mote::device {
namespace {

struct Label {
  const char* english;
  const char* german;
};

constexpr auto labels = std::to_array<Label>({
    {"Temperature", "Temperatur"},
    {"Humidity", "Feuchtigkeit"},
    {"Pressure", "Luftdruck"},
    {"Dew point", "Taupunkt"},
    {"Carbon dioxide", "Kohlendioxid"},
    {"eCO2", "eCO2"},
    {"TVOC", "TVOC"},
    {"Voltage", "Spannung"},
    {"Current", "Strom"},
    {"Power", "Leistung"},
    {"Power Factor", "Leistungsfaktor"},
    {"Energy Today", "Energie heute"},
    {"Energy Yesterday", "Energie gestern"},
    {"Energy Total", "Energie gesamt"},
    {"Frequency", "Frequenz"},
    {"Illuminance", "Beleuchtungsstärke"},
    {"Distance", "Abstand"},
    {"Moisture", "Bodenfeuchte"},
    {"Light", "Licht"},
    {"Speed", "Geschwindigkeit"},
    {"Abs Humidity", "Absolute Feuchte"},
});

std::int32_t label(Call call, std::int32_t index, TextBuffer target) {
  if (index < 0 || index >= std::ssize(labels)) return target.assign("");
  return target.assign(call.host().setting("language") == "de" ? labels.at(index).german : labels.at(index).english);
}

constexpr auto builtins = std::array{
    function<label>(
        "LGetString", "index, dst",
        "Copy label 0 to 20, such as Temperature, in the language of device.language. Gives its length, or 0."),
};

}  // namespace

BuiltinTable label_builtins() { return builtins; }

}  // namespace mote::device
