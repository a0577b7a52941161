// The special variables and functions that come down to builtins of the packs. All others are builtins of the pack
// scripter under their own names, such as `script.sb` and `script.bt[]`.
#pragma once

#include <array>
#include <string_view>

namespace mote::scripter {

/// Both sides are Scripter. On the left, `$1` takes any argument, and a number or a name only itself. On the right,
/// names are builtins. These forms exist there too:
///
///   when(condition a b)   evaluates only one of the two
///   both(a b)             evaluates both, and gives the second
///   join(a b ...)         a text of any length
///   room(n)               a buffer of n bytes
///   length(array)         its number of elements
struct Definition {
  std::string_view use;
  std::string_view meaning;
};

inline constexpr auto definitions = std::to_array<Definition>({
    // Time
    {"time", "tasm_time"},
    {"hours", "tasm_hour"},
    {"mins", "tasm_minute"},
    {"secs", "tasm_second"},
    {"day", "tasm_day"},
    {"wday", "tasm_wday"},
    {"month", "tasm_month"},
    {"year", "tasm_year"},
    {"cw", "tasm_cw"},
    {"sunrise", "tasm_sunrise"},
    {"sunset", "tasm_sunset"},
    {"ts1($1)", "scripter.ticker(1 $1)"},
    {"ts2($1)", "scripter.ticker(2 $1)"},
    {"ts3($1)", "scripter.ticker(3 $1)"},
    {"ts4($1)", "scripter.ticker(4 $1)"},

    // The device
    {"tper", "tasm_teleperiod"},
    {"topic", "tasmInfo(0)"},
    {"gtopic", "tasmInfo(5)"},
    {"lip", "tasmInfo(2)"},
    {"prefix1", "\"cmnd\""},
    {"prefix2", "\"stat\""},
    {"prefix3", "\"tele\""},
    {"pwr[$1]", "tasmPower($1-1)"},
    {"sw[$1]", "max(tasmSwitch(max($1-1 0)) 0)"},
    {"gtmp", "tasm_temp"},
    {"ghum", "tasm_hum"},
    {"gprs", "device.pressure"},
    {"enrg[$1]", "sensorGet(scripter.energy_path($1 0))+sensorGet(scripter.energy_path($1 1))"},
    {"mqtts", "tasm_mqttcon"},
    {"wifis", "tasm_wifi"},
    {"heap", "tasm_heap"},
    {"pheap", "tasm_pheap"},
    {"ds($1)", "when(($1<0) wakeupCause() when(($1>=1) deepSleep($1) 0))"},
    {"ds($1 $2 $3)", "deepSleepGpio($1 $2 $3)"},
    {"sota($1)", "0"},
    {"sht[$1]", "0"},

    // Pins
    {"pin[$1]", "digitalRead($1)"},
    {"pn[$1]", "99"},
    {"pd[$1]", "999"},
    {"spin($1 $2)", "when((pinFree($1)>0) digitalWrite($1 $2&1) 0)"},
    {"spinm($1 $2)",
     "when((pinFree($1)>0) pinMode($1 mp($2 =1 OUTPUT =2 INPUT_PULLUP =3 INPUT_PULLDOWN =$2 INPUT)) 0)"},
    {"ws2812($1)", "setPixels($1 length($1) 0)"},
    {"ws2812($1 $2)", "setPixels($1 length($1) $2)"},
    {"tbut[$1]", "max(touchButton($1-1) 0)"},

    // String tables
    {"is($1 $2)", "scripter.set_table(0 $1 $2)"},
    {"is1($1 $2)", "scripter.set_table(1 $1 $2)"},
    {"is2($1 $2)", "scripter.set_table(2 $1 $2)"},
    {"is[$1]", "scripter.entry(0 $1)"},
    {"is1[$1]", "scripter.entry(1 $1)"},
    {"is2[$1]", "scripter.entry(2 $1)"},

    // Files
    {"fo($1 r)", "when((scripter.may_open()>0) scripter.opened(fileOpen($1 0)) -1)"},
    {"fo($1 w)", "when((scripter.may_open()>0) scripter.opened(fileOpen($1 1)) -1)"},
    {"fo($1 a)", "when((scripter.may_open()>0) scripter.opened(fileOpen($1 2)) -1)"},
    {"fo($1 $2)", "when((scripter.may_open()>0) scripter.opened(fileOpen($1 $2)) -1)"},
    {"fc($1)", "when((scripter.closes($1)>0) fileClose($1) 0)"},
    {"fw($1 $2)", "scripter.write($1 $2)"},
    {"ff($1)", "0"},
    {"fd($1)", "when((fileExists($1)>0) fileDelete($1) 0)"},
    {"fx($1)", "fileExists($1)"},
    {"fmd($1)", "fileMkdir($1)"},
    {"frd($1)", "fileRmdir($1)"},
    {"fe($1)", "when((fileExists($1)>0) both(scripter.run_file($1) 1) 0)"},
    {"fsi($1)", "fsInfo($1)"},
    {"fsm", "(fsInfo(0)>0)"},
    {"fl1($1)", "webConsoleButton(scripter.download_url($1) $1)"},
    {"fl2($1)", "webConsoleButton(scripter.download_url($1) $1)"},

    // Meters
    {"sml[$1]", "smlGet($1)"},
    {"smls[$1]", "smlGetStr($1)"},
    {"smlv[$1]", "smlGetV($1)"},
    {"smlj", "tasm_smlj"},
    {"sml($1 0 $2)", "smlSetBaud($1 $2)"},
    {"sml($1 1 $2)", "smlWrite($1 $2)"},
    {"sml($1 2)", "smlRead($1)"},
    {"sml($1 3 $2)", "smlSetWStr($1 $2)"},

    // The network
    {"udp(0 $1)", "udp(0 $1)"},
    {"udp(1)", "udp(1)"},
    {"udp(2 $1)", "udp(2 $1)"},
    {"udp(2 $1 $2)", "udp(2 join($1 $2))"},
    {"udp(2 $1 $2 $3)", "udp(2 join($1 $2 $3))"},
    {"mdns($1 $2 $3)", "mdnsRegister($1 $2 $3)"},
    {"wso($1)", "tcpServer($1)"},
    {"wsc()", "tcpClose()"},
    {"wsa()", "tcpAvailable()"},
    {"wsrs()", "tcpRead()"},
    {"wsws($1)", "tcpWrite($1)"},
    {"wsra($1)", "tcpReadArray($1)"},
    {"wswa($1 $2)", "tcpWriteArray($1 $2)"},
    {"wswa($1 $2 $3)", "tcpWriteArray($1 $2 $3)"},
    {"wsf()", "both(tcpRead(room(4096)) 0)"},
    {"won($1 $2)", "webOn($1 $2)"},
    {"warg", "web.request()"},
    {"wcf", "webFlush()"},
});

}  // namespace mote::scripter
