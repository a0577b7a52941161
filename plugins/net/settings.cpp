#include "settings.hpp"

namespace mote::net {
namespace {

constexpr std::int64_t second = 1'000'000;

constexpr mote_setting text(const char* key, const char* doc) { return setting(key, MOTE_SETTING_TEXT, nullptr, doc); }
constexpr mote_setting path(const char* key, const char* doc) { return setting(key, MOTE_SETTING_PATH, nullptr, doc); }

constexpr auto settings = std::array{
    text("mqtt.host", "The broker. Without one there is no MQTT."),
    setting("mqtt.port", MOTE_SETTING_INTEGER, nullptr, "Its port, if not 1883, or 8883 with TLS.", 1, UINT16_MAX),
    text("mqtt.user", "The name to log in with."),
    text("mqtt.password", "Its password. Write `${NAME}` to take it from the environment."),
    setting("mqtt.tls", MOTE_SETTING_FLAG, "false", "Whether to use TLS."),
    path("mqtt.certificate", "A client certificate, in PEM."),
    path("mqtt.key", "Its key, without a pass phrase."),
    text("mqtt.client", "The client id. The default is `DVES_` and the end of the MAC."),
    setting("mqtt.keepalive", MOTE_SETTING_DURATION, "30s", "How soon a silent broker is asked for a sign of life.",
            5 * second, 3600 * second),
    setting("mqtt.queue", MOTE_SETTING_SIZE, "4MB",
            "How much telemetry is kept through an outage; and how much may wait to leave, or for one program.", 1024,
            1 << 30),
    setting("mqtt.payload", MOTE_SETTING_SIZE, "64kB", "What a program gets of a payload. A longer command is dropped.",
            16, 1 << 24),
    setting("timeout", MOTE_SETTING_DURATION, "5s",
            "How long an HTTP request, a name's look-up or a silent peer may take.", 1000, 3600 * second),
    setting("transfer_time", MOTE_SETTING_DURATION, "10m", "How long a download or a mail may take in all.", 1000,
            86'400 * second),
    text("allow", "The only hosts that programs may reach: a name, `*.example.org`, an address or `192.168.1.0/24`."),
    text("allow.*", "A list of those. With `[]` they reach none. The broker is always allowed."),
    path("tls.ca", "A PEM file of certificates to trust beside the system's."),
    text("tls.insecure", "A host whose certificate is not checked, written as for `allow`."),
    text("tls.insecure.*", "A list of those."),
    text("bind", "The address that programs' TCP servers and UDP ports listen on. The default is all."),
    text("interface", "The only interface for shared variables, multicast groups and mDNS."),
    text("mail.host", "What `*` stands for in `mailSend`: the server."),
    setting("mail.port", MOTE_SETTING_INTEGER, "587", "Its port. 465 has TLS from the start, and others STARTTLS.", 1,
            UINT16_MAX),
    text("mail.user", "The name to log in with."),
    text("mail.password", "Its password, which is sent only to that server."),
    text("mail.from", "The sender's address."),
};

}  // namespace

std::span<const mote_setting> declared_settings() { return settings; }

}  // namespace mote::net
