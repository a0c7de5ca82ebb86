#ifndef COMMANDS_H
#define COMMANDS_H

#include "base/arguments.h"

extern const struct command net_command;

#endif
