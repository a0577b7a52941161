/* Console commands, in Tasmota's syntax: `<Name>[<index>] [<payload>]`, answered by one JSON object. The runtime offers
 * this, and dispatches what comes from standard input, the control socket and packs alike. A pack that lists
 * "command.NAME" among its services is loaded when that command is given. */
#ifndef MOTE_SERVICES_COMMANDS_H
#define MOTE_SERVICES_COMMANDS_H

#include "mote/abi.h"

#define MOTE_COMMANDS_SERVICE "commands"
#define MOTE_COMMANDS_VERSION 1

typedef struct mote_command {
  uint32_t size;
  mote_id id;          /* to reply to */
  const char* word;    /* the name with its index, in upper case */
  const char* payload; /* "" asks for the current value, and a lone "?" arrives as that */
  int32_t index;       /* 1 if none was given */
  int32_t number;      /* the payload as a C literal, or 0 to 4 for off, on, toggle, blink and blinkoff */
  bool has_index;
  bool has_number;
} mote_command;

/* It must lead to one `reply`, now or later. */
typedef void (*mote_command_handler)(void* user, const mote_command* command);
/* `json` is "" for a command without a reply. `is_quiet` if a `_` before the name asks to keep the reply off MQTT. */
typedef void (*mote_reply_action)(void* user, const char* json, bool is_quiet);
typedef void (*mote_command_observer)(void* user, const mote_command* command, const char* json, bool is_quiet);

enum {
  /* The name is the start of commands. One that is added without this flag wins, and then the longest start. */
  MOTE_COMMAND_PREFIX = 1 << 0,
  /* The name includes any index, and gets the command before all that are added without this flag. */
  MOTE_COMMAND_OVERRIDE = 1 << 1
};

typedef struct mote_commands {
  uint32_t size;
  /* Case does not matter in a name. Gives 0 if it is taken. The command ends with the pack, and with `slot` unless that
   * is NULL; what it has not replied to by then is refused. */
  mote_id (*add)(const mote_host* host, mote_slot* slot, const char* name, uint32_t flags, mote_command_handler handler,
                 void* user);
  void (*remove)(const mote_host* host, mote_id added);
  /* `json` is one object on one line, "" for no reply, or NULL for an index or a payload that cannot be used. */
  void (*reply)(const mote_host* host, mote_id command, const char* json);
  /* Queues a command. `done` (which may be NULL) is called once, later, unless the pack is unloaded first. A command
   * from a pack can neither load a library nor name a file outside the programs' folder. */
  void (*execute)(const mote_host* host, const char* line, mote_reply_action done, void* user);
  /* Replies with an error. `reason` may be "". */
  void (*refuse)(const mote_host* host, mote_id command, const char* reason);
  /* Has `observer` called with each reply, whoever gave the command, until the pack is unloaded. */
  void (*observe)(const mote_host* host, mote_command_observer observer, void* user);
  /* In place of a reply from an override: hands the command to whoever would have had it. */
  void (*pass)(const mote_host* host, mote_id command);
} mote_commands;

#endif
